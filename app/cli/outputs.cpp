#include "app/cli/outputs.hpp"

#include <fmt/core.h>

#include "core/io/file.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

void checkOutputs(const std::vector<OutputFile>& outputs, const std::vector<std::string>& inputs) {
    for (auto output = outputs.begin(); output != outputs.end(); ++output) {
        if (!*output) continue;
        requireWritable(output->path());
        requireNotAnInput(output->path(), inputs);
        for (auto earlier = outputs.begin(); earlier != output; ++earlier) {
            if (!*earlier || !areOneFile(earlier->path(), output->path())) continue;
            throw InputError(
                fmt::format("{} and {} name the same file, {}", earlier->flag(), output->flag(), output->path()));
        }
    }
}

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
