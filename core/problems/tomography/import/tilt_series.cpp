#include "core/problems/tomography/import/tilt_series.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "core/io/mrc.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

std::optional<std::string> tiltFileOf(const std::string& stack) {
    std::filesystem::path plain = stack;
    if (plain.extension() == ".gz") plain.replace_extension();
    const std::string stem = std::filesystem::path(plain).replace_extension().string();
    std::vector<std::string> stems{stem, plain.string()};
    // IMOD calls the stages of name.mrc name_preali.mrc and name_ali.mrc.
    if (stem.ends_with("_ali") || stem.ends_with("_preali")) stems.push_back(stem.substr(0, stem.rfind('_')));
    // The alignment refines the angles, and writes them to the .tlt file.
    std::vector<std::string> endings{".rawtlt", ".tlt"};
    if (fileExtension(stack) == ".ali" || stem.ends_with("_ali")) std::swap(endings[0], endings[1]);
    for (const std::string& each : stems) {
        for (const std::string& ending : endings) {
            for (const std::string& path : {each + ending, each + upperCase(ending)}) {
                if (std::error_code ignored; std::filesystem::is_regular_file(path, ignored)) return path;
            }
        }
    }
    return std::nullopt;
}

std::optional<NumberList> tiltAnglesOf(const std::string& stack, std::size_t frames, bool needed) {
    const std::optional<std::string> path = tiltFileOf(stack);
    if (!path) return std::nullopt;
    try {
        NumberList angles(*path, "", TableUse::Kind::Angles);
        angles.fitTo(frames);
        if (angles.values.size() == frames) return angles;
        throw InputError(fmt::format("it has {} frames, but {} has {} angles; mend that, or give --angle-file{}",
                                     frames, fileName(*path), angles.values.size(), asAfterword(angles.notices)));
    } catch (const InputError& error) {
        if (needed || error.fault().isPassing()) throw;
        return std::nullopt;
    }
}

void takeMrcPixelSize(const MrcHeader& header, const StackAxes& axes, Dataset& scan) {
    const double size = axes.bins == 2 ? header.pixelWidth : header.pixelHeight;
    if (size == 0 || axes.bins == 0) return;
    scan.arrays["bin-size"] = Array::scalar(size);
    scan.texts["bin-size-at-axis"] = {};
    scan.texts["length-unit"] = {"Å"};
}

}  // namespace ipmscope
