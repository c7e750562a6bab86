#pragma once

#include "core/problems/family.hpp"

namespace ipmscope {

struct TraceOptions {
    std::string file;
};

const OptionTable<TraceOptions>& traceOptions();

/// Another solver's records. There is no problem to build; a run says where a rule would have stopped each solve.
Family traceFamily();

}  // namespace ipmscope
