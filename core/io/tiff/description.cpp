#include "core/io/tiff/description.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope::tiff {
namespace {

std::string_view between(std::string_view text, std::string_view opening, char closing) {
    const std::size_t found = text.find(opening);
    if (found == std::string_view::npos) return {};
    text.remove_prefix(found + opening.size());
    return text.substr(0, text.find(closing));
}

double numberBetween(std::string_view text, std::string_view opening, char closing, double absent) {
    return parseNumber(between(text, opening, closing)).value_or(absent);
}

[[noreturn]] void refuseHyperstack(const std::string& layout) {
    throw InputError(fmt::format(
        "the TIFF file has {}; save one channel, with a page for each projection, as a plain stack", layout));
}

/// tifffile calls the only axis of a stack "channels" unless it is told otherwise, so only a few count as colours.
void requirePlainStack(double channels, double slices, double frames) {
    std::vector<std::string> axes;
    for (const auto& [length, name] : {std::pair(channels, "channels"), {slices, "slices"}, {frames, "frames"}}) {
        if (length > 1) axes.push_back(fmt::format("{} {}", length, name));
    }
    if (axes.size() > 1 || (channels > 1 && channels <= 4)) refuseHyperstack(join(axes, " × "));
}

Description imageJDescription(const std::string& text, double samplesInPixel, bool allowsChannels) {
    const auto number = [&](const std::string& key, double absent) {
        return numberBetween(text, "\n" + key + "=", '\n', absent);
    };
    const double channels = samplesInPixel > 1 ? 1 : number("channels", 1);
    requirePlainStack(allowsChannels ? 1 : channels, number("slices", 1), number("frames", 1));
    const double function = number("cf", -1);
    if (function > 0) {
        throw InputError(
            "the TIFF file has an ImageJ calibration that is not a straight line; convert it to 32 bits in ImageJ");
    }
    return {.byImageJ = true,
            .pages = number("images", 0),
            .offset = function < 0 ? 0 : number("c0", 0),
            .slope = function < 0 ? 1 : number("c1", 1),
            .channels = channels >= 1 ? channels : 1,
            .unit = std::string(between(text, "\nunit=", '\n')),
            .spacing = number("spacing", 0),
            .zOrigin = number("zorigin", 0),
            .isOwnVolume = text.find(ownVolumeMark) != std::string::npos};
}

/// The shape of the array that was saved, of which the last axes make a page.
double pagesOfShape(std::string_view shape, double samplesInPage) {
    std::vector<double> lengths;
    for (const std::string_view length : split(shape, ',')) lengths.push_back(parseNumber(length).value_or(1));
    double samples = 1;
    for (; !lengths.empty() && samples < samplesInPage; lengths.pop_back()) samples *= lengths.back();
    // Programs copy a description to files that it no longer fits.
    if (samples != samplesInPage) return 0;
    std::erase(lengths, 1);
    if (lengths.size() > 1)
        refuseHyperstack(fmt::format("the shape ({}), with channels or another fourth axis", shape));
    return lengths.empty() ? 1 : lengths.front();
}

}  // namespace

Description parseDescription(const std::string& text, double pixels, double samplesInPixel, bool allowsChannels) {
    if (text.starts_with("ImageJ=")) return imageJDescription(text, samplesInPixel, allowsChannels);
    if (text.starts_with('{'))
        return {.pages = pagesOfShape(between(text, "\"shape\": [", ']'), pixels * samplesInPixel)};
    if (text.find("<OME") != std::string::npos) {
        const auto size = [&](const char* axis) {
            return numberBetween(text, fmt::format(" Size{}=\"", axis), '"', 1);
        };
        requirePlainStack(size("C") / samplesInPixel, size("Z"), size("T"));
    }
    return {};
}

}  // namespace ipmscope::tiff
