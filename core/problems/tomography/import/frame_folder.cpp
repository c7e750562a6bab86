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

/// A name with # for each of its numbers, and those. They may be angles, as in view_-12.5.
struct NumberedName {
    NumberedName(std::string filePath, std::string subfolder)
        : path(std::move(filePath)), pattern(std::move(subfolder)) {
        const std::string stem = lowerCase(std::filesystem::path(path).stem().string());
        const auto digitsEnd = [&](std::size_t from) {
            return std::min(stem.find_first_not_of("0123456789", from), stem.size());
        };
        for (std::size_t at = 0; at < stem.size();) {
            const bool isSigned = stem[at] == '-' && (at == 0 || stem[at - 1] == '_' || stem[at - 1] == ' ');
            const std::size_t first = isSigned ? at + 1 : at;
            std::size_t end = digitsEnd(first);
            if (end == first) {
                pattern += stem[at++];
                continue;
            }
            if (stem[end] == '.' && digitsEnd(end + 1) > end + 1) end = digitsEnd(end + 1);
            numbers.push_back(parseNumber(stem.substr(at, end - at)).value_or(0));
            pattern += '#';
            at = end;
        }
    }

    std::string path;
    std::string pattern;
    std::vector<double> numbers;
};

using Series = std::map<std::string, std::vector<NumberedName>>;

Role roleOf(std::string pattern) {
    std::ranges::replace_if(
        pattern, [](char letter) { return letter < 'a' || letter > 'z'; }, ' ');
    pattern = " " + pattern + " ";
    // Short ones count only as whole words, or as a word's ending.
    const auto has = [&](std::initializer_list<const char*> parts) {
        return std::ranges::any_of(parts,
                                   [&](const char* part) { return pattern.find(part) != std::string::npos; });
    };
    if (has({"dark", "drk ", " dc ", " df ", " di "})) return Role::Darks;
    return has({"flat", "white", "bright", "openbeam", "open beam", "bak ", " bg ", " ff ", " io ", " ob ", " ref ",
                " refhst ", " reference "})
               ? Role::Flats
               : Role::Projections;
}

/// The sample's own name may have such a word. Then the longest series is the projections, and its name says
/// nothing.
std::map<std::string, Role> rolesOf(const Series& series) {
    const auto lengthOf = [](const auto& entry) { return entry.second.size(); };
    const std::string& longest = std::ranges::max_element(series, {}, lengthOf)->first;
    const bool hasPlainSeries = std::ranges::any_of(series, [](const auto& entry) {
        return entry.second.size() > 1 && roleOf(entry.first) == Role::Projections;
    });
    const std::string sample = hasPlainSeries ? "" : longest.substr(0, longest.find('#'));
    std::map<std::string, Role> roles;
    for (const auto& [pattern, names] : series)
        roles[pattern] = roleOf(pattern.starts_with(sample) ? pattern.substr(sample.size()) : pattern);
    return roles;
}

/// Returns the folder's own folders.
std::vector<std::string> addSeries(const std::string& folder, const std::string& prefix, Series& series) {
    std::vector<std::string> folders;
    std::error_code failure;
    for (const auto& entry : std::filesystem::directory_iterator(folder, failure)) {
        const std::string ending = fileExtension(entry.path());
        if (fileName(entry.path()).starts_with('.')) continue;
        if (FrameFolder::isOne(entry.path())) {
            folders.push_back(entry.path());
        } else if (ending == ".tif" || ending == ".tiff") {
            const NumberedName name(entry.path(), prefix);
            series[name.pattern].push_back(name);
        }
    }
    if (failure) throw InputError("the folder cannot be read: " + failure.message());
    return folders;
}

/// In the folder or, if it has no frames itself, in those directly below it.
Series seriesIn(const std::string& folder) {
    Series series;
    if (const std::vector<std::string> below = addSeries(folder, {}, series); series.empty()) {
        for (const std::string& each : below) addSeries(each, lowerCase(fileName(each)) + "/", series);
    }
    if (series.empty()) throw InputError("this folder holds no TIFF files");
    for (auto& [pattern, names] : series) std::ranges::sort(names, {}, &NumberedName::numbers);
    return series;
}

std::string firstGapIn(const std::vector<NumberedName>& names) {
    if (names.size() < 3 || names.front().numbers.empty()) return {};
    const auto stepTo = [&](std::size_t k) { return names[k].numbers.back() - names[k - 1].numbers.back(); };
    for (std::size_t k = 2; k < names.size(); ++k) {
        // Angles in names are rounded.
        constexpr double mostRatio = 1.6;
        if (std::max(stepTo(k), stepTo(k - 1)) <= mostRatio * std::min(stepTo(k), stepTo(k - 1))) continue;
        const std::size_t after = stepTo(k) > stepTo(k - 1) ? k : k - 1;
        return fmt::format("The numbers of the frames jump from {} to {}.", fileName(names[after - 1].path),
                           fileName(names[after].path));
    }
    return {};
}

}  // namespace

bool FrameFolder::isOne(const std::string& path) {
    std::error_code ignored;
    return std::filesystem::is_directory(path, ignored);
}

FrameFolder::FrameFolder(const std::string& path, Role role, std::vector<std::string>& notices) {
    const auto series = seriesIn(path);
    const std::map<std::string, Role> roles = rolesOf(series);
    std::vector<const std::vector<NumberedName>*> chosen;
    for (const auto& [pattern, names] : series) {
        if (series.size() > 1) roles_.push_back(roles.at(pattern));
        if (series.size() == 1 || roles.at(pattern) == role) chosen.push_back(&names);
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
        for (const auto& [pattern, names] : series)
            examples.push_back(std::filesystem::path(names.front().path).lexically_relative(path));
        examples.resize(std::min<std::size_t>(examples.size(), 6));
        throw InputError("this folder holds several series of TIFF files, such as " + join(examples, ", ") +
                         "; put the projections into a folder of their own, and give the others as --flat-field "
                         "and --dark-field");
    }
    if (role == Role::Projections) gap_ = firstGapIn(*chosen.front());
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
