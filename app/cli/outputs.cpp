#include "app/cli/outputs.hpp"

#include <fmt/format.h>

#include "core/io/file.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

void checkOutputs(const std::vector<OutputFile>& outputs, const std::vector<std::string>& inputs) {
    for (auto output = outputs.begin(); output != outputs.end(); ++output) {
        if (!*output) continue;
        requireNotAnInput(output->path(), inputs);
        for (auto earlier = outputs.begin(); earlier != output; ++earlier) {
            if (!*earlier || !areOneFile(earlier->path(), output->path())) continue;
            throw InputError(
                fmt::format("{} and {} name the same file, {}", earlier->flag(), output->flag(), output->path()));
        }
    }
}

bool mayWrite(const OutputFile& output, bool isUnfinished) {
    if (!isUnfinished || FileStamp(output.path()).size == 0) return true;
    fmt::print(stderr,
               "{} is left as it was, until all the work is finished; for the part that is, name a new file.\n",
               output.path());
    return false;
}

void checkWritable(const std::vector<OutputFile>& outputs) {
    std::vector<std::string> failures;
    bool someWillDo = false;
    for (const OutputFile& output : outputs) {
        if (!output) continue;
        try {
            requireWritable(output.path());
            someWillDo = true;
        } catch (const InputError& error) {
            failures.emplace_back(error.what());
        }
    }
    if (failures.empty()) return;
    if (!someWillDo) throw InputError(join(failures, "; "));
    fmt::print(stderr, "Warning: {}. Going on for the other outputs.\n", join(failures, "; "));
}

}  // namespace ipmscope
