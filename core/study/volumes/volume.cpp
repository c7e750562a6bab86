#include "core/study/volumes/volume.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

SliceRange SliceRange::parse(const std::string& text, std::size_t slices) {
    const std::vector<std::string_view> ends = split(text, ':');
    const auto numberAt = [&](std::size_t place, std::size_t absent) {
        if (ends.size() != 2) return -1.0;
        return ends[place].empty() ? static_cast<double>(absent) : parseNumber(ends[place]).value_or(-1);
    };
    const double first = numberAt(0, 0);
    const double end = numberAt(1, slices);
    if (!(first >= 0 && first < end && end <= static_cast<double>(slices)) || first != std::floor(first) ||
        end != std::floor(end)) {
        throw InputError(fmt::format("--slices is {1}, but must read like 0:{0}, which is all of this scan's {0} "
                                     "slices; the second number is not included",
                                     slices, inQuotes(text)),
                         "slices");
    }
    return {static_cast<std::size_t>(first), static_cast<std::size_t>(end)};
}

std::string SliceRange::text() const {
    return fmt::format("{}:{}", first, end);
}

Request Volume::requestOf(std::size_t slice) const {
    return request.with({{"slice", static_cast<std::int64_t>(slice)}});
}

}  // namespace ipmscope
