#include "core/support/limits.hpp"

#include <fmt/format.h>

#include "core/support/error.hpp"
#include "core/system/process.hpp"

namespace ipmscope {
namespace {

std::string sizeText(double bytes) {
    constexpr double mebibyte = 1024 * 1024;
    if (bytes < 1024 * mebibyte) return fmt::format("{:.0f} MiB", bytes / mebibyte);
    return fmt::format("{:.3g} GiB", bytes / mebibyte / 1024);
}

}  // namespace

void requireWithinFileLimit(double bytes, const std::string& what) {
    if (bytes > mostFileBytes) {
        throw InputError(
            fmt::format("{} takes {}, past the limit of {}", what, sizeText(bytes), sizeText(mostFileBytes)));
    }
}

void requireMemory(double bytes, const std::string& what, const std::string& option) {
    constexpr double worthAsking = 16e6;
    if (bytes < worthAsking) return;
    if (const double available = os::availableMemory(); bytes > available) {
        throw InputError({Fault::Kind::Memory, option},
                         fmt::format("{} needs about {} of memory, but only {} is available", what, sizeText(bytes),
                                     sizeText(available)));
    }
}

}  // namespace ipmscope
