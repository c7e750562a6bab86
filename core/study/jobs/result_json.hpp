#pragma once

#include "core/study/jobs/jobs.hpp"
#include "core/study/requests/options_json.hpp"

/// Results as stores and studies keep them. The readers throw InputError or Json::exception for what is damaged.
namespace ipmscope {

Json jsonOfResult(const JobResult& result);
JobResult resultOf(const Json& json);

}  // namespace ipmscope
