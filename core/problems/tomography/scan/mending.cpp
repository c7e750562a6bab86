#include "core/problems/tomography/scan/mending.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/problems/tomography/scan/extent.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

std::set<std::size_t> parseViews(const std::string& list, std::size_t count) {
    std::set<std::size_t> views;
    for (const std::string_view item : split(list, ',')) {
        if (item.empty()) continue;
        const std::size_t mark = item.find_first_of("-:");
        const double first = parseNumber(item.substr(0, mark)).value_or(-1);
        const double last = mark == std::string_view::npos
                                ? first
                                : parseNumber(item.substr(mark + 1)).value_or(-1) - (item[mark] == ':' ? 1 : 0);
        if (!(first >= 0 && first <= last && last < static_cast<double>(count)) || first != std::floor(first) ||
            last != std::floor(last)) {
            throw InputError(fmt::format("--drop-views has {}, but takes views from 0 to {}, such as 3,40-42",
                                         inQuotes(item), count - 1),
                             "drop-views");
        }
        for (auto view = static_cast<std::size_t>(first); view <= static_cast<std::size_t>(last); ++view)
            views.insert(view);
    }
    return views;
}

std::string viewsText(const std::set<std::size_t>& views, const char* separator) {
    std::string text;
    for (const std::size_t view : views) {
        const bool continues = view > 0 && views.contains(view - 1);
        if (continues && views.contains(view + 1)) continue;
        if (!text.empty()) text += continues ? "-" : separator;
        text += std::to_string(view);
    }
    return text;
}

std::size_t subtractAir(Span sinogram, std::size_t bins, double leastContrast) {
    const DetectorEnds ends(sinogram, bins, leastContrast);
    Vector known;
    for (std::size_t view = 0; view < ends.views.size(); ++view) {
        if (const auto air = ends.airOf(view)) known.push_back(*air);
    }
    // A view without air takes that of the last one with some.
    double air = known.empty() ? 0 : known.front();
    for (std::size_t view = 0; view < ends.views.size(); ++view) {
        air = ends.airOf(view).value_or(air);
        for (double& value : sinogram.subspan(view * bins, bins)) value -= air;
    }
    return ends.views.size() - known.size();
}

}  // namespace ipmscope
