#include "core/problems/tomography/import/frame_folder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "core/io/file.hpp"
#include "core/io/file_stamp.hpp"
#include "core/io/tiff/tiff.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

using Role = FrameFolder::Role;

/// A name with # for each of its numbers, and those.
struct NumberedName {
    explicit NumberedName(std::string filePath) : path(std::move(filePath)) {
        for (const char letter : lowerCase(std::filesystem::path(path).stem().string())) {
            if (letter < '0' || letter > '9') {
                pattern += letter;
                continue;
            }
            if (numbers.empty() || !pattern.ends_with('#')) {
                pattern += '#';
                numbers.push_back(0);
            }
            numbers.back() = 10 * numbers.back() + (letter - '0');
        }
        // In a name such as view_12.5, the digits are one number.
        if (const std::size_t point = pattern.rfind("#.#");
            point != std::string::npos && point + 3 == pattern.size()) {
            const std::string stem = std::filesystem::path(path).stem().string();
            numbers.back() = parseNumber("0" + stem.substr(stem.rfind('.'))).value_or(0);
        }
    }

    std::string path;
    std::string pattern;
    std::vector<double> numbers;
};

Role roleOf(const std::string& pattern) {
    const auto has = [&](std::initializer_list<const char*> words) {
        return std::ranges::any_of(words,
                                   [&](const char* word) { return pattern.find(word) != std::string::npos; });
    };
    if (has({"dark"}) || pattern.starts_with("di#") || pattern.starts_with("df")) return Role::Darks;
    const bool isFlat = has({"flat", "white", "bright", "openbeam", "open_beam"}) || pattern.starts_with("io#") ||
                        pattern.starts_with("ff") || pattern.starts_with("ref");
    return isFlat ? Role::Flats : Role::Projections;
}

std::map<std::string, std::vector<NumberedName>> seriesIn(const std::string& folder) {
    std::map<std::string, std::vector<NumberedName>> series;
    std::error_code failure;
    for (const auto& entry : std::filesystem::directory_iterator(folder, failure)) {
        const std::string ending = fileExtension(entry.path());
        if ((ending != ".tif" && ending != ".tiff") || fileName(entry.path()).starts_with('.')) continue;
        const NumberedName name(entry.path());
        series[name.pattern].push_back(name);
    }
    if (failure) throw InputError("the folder cannot be read: " + failure.message());
    if (series.empty()) throw InputError("this folder holds no TIFF files");
    for (auto& [pattern, names] : series) std::ranges::sort(names, {}, &NumberedName::numbers);
    return series;
}

/// A frame that was lost shifts the angle of every later one.
void noteGap(const std::vector<NumberedName>& names, std::vector<std::string>& notices) {
    if (names.size() < 3 || names.front().numbers.empty() || names.front().pattern.ends_with("#.#")) return;
    const auto stepTo = [&](std::size_t k) { return names[k].numbers.back() - names[k - 1].numbers.back(); };
    for (std::size_t k = 2; k < names.size(); ++k) {
        if (stepTo(k) == stepTo(k - 1)) continue;
        const std::size_t after = stepTo(k) > stepTo(k - 1) ? k : k - 1;
        notices.push_back(
            fmt::format("The numbers of the frames jump from {} to {}. If frames are missing, list the "
                        "angles of the others in --angle-file.",
                        fileName(names[after - 1].path), fileName(names[after].path)));
        return;
    }
}

}  // namespace

bool FrameFolder::isOne(const std::string& path) {
    std::error_code ignored;
    return std::filesystem::is_directory(path, ignored);
}

FrameFolder::FrameFolder(const std::string& path, Role role, std::vector<std::string>& notices) {
    const auto series = seriesIn(path);
    std::vector<const std::vector<NumberedName>*> chosen;
    for (const auto& [pattern, names] : series) {
        if (series.size() > 1) roles_.push_back(roleOf(pattern));
        if (series.size() == 1 || roleOf(pattern) == role) chosen.push_back(&names);
    }
    if (role == Role::Projections && chosen.size() > 1) {
        // A lone picture beside the frames is a preview or the like.
        std::erase_if(chosen, [&](const auto* names) {
            if (names->size() == 1)
                notices.push_back(fileName(names->front().path) + " is left out: it is named unlike the frames.");
            return names->size() == 1;
        });
    }
    if (chosen.empty() || (role == Role::Projections && chosen.size() > 1)) {
        std::vector<std::string> examples;
        examples.reserve(series.size());
        for (const auto& [pattern, names] : series) examples.push_back(fileName(names.front().path));
        examples.resize(std::min<std::size_t>(examples.size(), 6));
        throw InputError("this folder holds several series of TIFF files, such as " + join(examples, ", ") +
                         "; put the one that is meant into a folder of its own");
    }
    if (role == Role::Projections) noteGap(*chosen.front(), notices);
    for (const auto* names : chosen) {
        for (const NumberedName& name : *names) files_.push_back(name.path);
    }
    const std::vector<std::size_t> shape =
        namingFile(fileName(files_.front()), [&] { return TiffFile(files_.front()).shape(); });
    frameShape_.assign(shape.end() - 2, shape.end());
}

bool FrameFolder::holds(Role role) const {
    return std::ranges::count(roles_, role) > 0;
}

Array FrameFolder::plane(std::size_t index, std::size_t axis) const {
    return planes_.plane({}, {files_.size(), frameShape_[0], frameShape_[1]}, axis, index,
                         [&](std::size_t first, std::size_t count) { return readPlanes(axis, first, count); });
}

Array FrameFolder::readPlanes(std::size_t axis, std::size_t first, std::size_t count) const {
    Array planes{{0, frameShape_[0], frameShape_[1]}, {}};
    planes.shape.at(axis) = count;
    const std::size_t inFrame = planes.shape[1] * planes.shape[2];
    requireMemory(16 * static_cast<double>(files_.size() * inFrame), "a slice of this folder");
    planes.values.reserve(files_.size() * inFrame);
    for (const std::string& path : files_) {
        ReadLog::note(path);
        const auto read = [&] {
            const TiffFile file(path);
            const std::vector<std::size_t> shape = file.shape();
            if (!std::ranges::equal(std::span(shape).last(2), frameShape_)) {
                throw InputError(fmt::format("it is {}, but {} is {}", shapeText(shape), fileName(files_.front()),
                                             shapeText(frameShape_)));
            }
            return file.readPlanes(axis, first, count).values;
        };
        std::ranges::copy(namingFile(fileName(path), read), std::back_inserter(planes.values));
    }
    planes.shape[0] = planes.values.size() / inFrame;
    return planes;
}

}  // namespace ipmscope
