#pragma once

#include "app/python/call.hpp"
#include "core/io/csv.hpp"
#include "core/ipm/records.hpp"

namespace ipmscope::python {

/// A NumPy array for each column of what `write` writes: of texts if it has any, else of integers if it has only
/// those, else of floats with NaN for what is absent.
py::dict columnsOf(const std::function<void(TableWriter&)>& write);

/// With the names that --json has for a run's last one.
py::dict columnsOf(std::span<const OuterRecord> outers);

}  // namespace ipmscope::python
