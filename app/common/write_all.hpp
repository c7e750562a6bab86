#pragma once

#include <functional>
#include <vector>

namespace ipmscope {

/// Tries every write, so that one that fails does not cost the others, and then throws for all that did.
void writeAll(const std::vector<std::function<void()>>& writes);

}  // namespace ipmscope
