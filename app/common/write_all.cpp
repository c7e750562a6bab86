#include "app/common/write_all.hpp"

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

void writeAll(const std::vector<std::function<void()>>& writes) {
    std::vector<std::string> failures;
    for (const auto& write : writes) {
        try {
            write();
        } catch (const std::exception& error) {
            failures.emplace_back(error.what());
        }
    }
    if (!failures.empty()) throw InputError(join(failures, "; "));
}

}  // namespace ipmscope
