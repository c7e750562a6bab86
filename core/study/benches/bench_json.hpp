#pragma once

#include "core/study/benches/bench.hpp"
#include "core/study/requests/options_json.hpp"

/// A bench as studies and folders of jobs keep it. The reader throws InputError for what is damaged.
namespace ipmscope {

Json jsonOfBench(const Bench& bench);
Bench benchOf(const Json& json);

}  // namespace ipmscope
