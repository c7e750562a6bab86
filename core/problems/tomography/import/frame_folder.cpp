#include "core/problems/tomography/import/frame_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "core/io/file.hpp"
#include "core/io/file_stamp.hpp"
#include "core/io/foreign_formats.hpp"
#include "core/io/png.hpp"
#include "core/io/tiff/tiff.hpp"
#include "core/problems/tomography/import/frame_order.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

using Role = FrameFolder::Role;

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

bool hasPlainSeries(const Series& series) {
    return std::ranges::any_of(series, [](const auto& entry) {
        return entry.second.size() > 1 && roleOf(entry.first) == Role::Projections;
    });
}

/// The sample's own name may have such a word. Then the longest series is the projections, and its name says
/// nothing.
std::map<std::string, Role> rolesOf(const Series& series) {
    const auto lengthOf = [](const auto& entry) { return entry.second.size(); };
    const std::string& longest = std::ranges::max_element(series, {}, lengthOf)->first;
    const std::string sample = hasPlainSeries(series) ? "" : longest.substr(0, longest.find('#'));
    std::map<std::string, Role> roles;
    for (const auto& [pattern, names] : series)
        roles[pattern] = roleOf(pattern.starts_with(sample) ? pattern.substr(sample.size()) : pattern);
    return roles;
}

/// Returns the folder's own folders.
std::vector<std::string> addSeries(const std::string& folder, const std::string& prefix, bool ofPng,
                                   Series& series) {
    std::vector<std::string> folders;
    std::error_code failure;
    for (const auto& entry : std::filesystem::directory_iterator(folder, failure)) {
        const std::string path = entry.path().string();
        const std::string ending = fileExtension(path);
        if (fileName(path).starts_with('.')) continue;
        if (FrameFolder::isOne(path)) {
            folders.push_back(path);
        } else if (ofPng ? ending == ".png" : ending == ".tif" || ending == ".tiff") {
            const NumberedName name(path, prefix);
            series[name.pattern].push_back(name);
        }
    }
    if (failure) failInSystem("the folder cannot be read: ", failure.default_error_condition().value());
    return folders;
}

/// Its files may be in a format that can be named.
[[noreturn]] void refuseFolder(const std::string& folder) {
    constexpr int mostLookedAt = 20;
    int count = 0;
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
        if (!entry.is_regular_file(ignored) || ++count > mostLookedAt) continue;
        const std::string path = entry.path().string();
        namingFile("this folder holds no TIFF or PNG files, but " + fileName(path),
                   [&] { refuseForeignFormat(path, readPart(path, 0, 256)); });
    }
    throw InputError("this folder holds no TIFF or PNG files");
}

/// In the folder or, if it has no frames of this format itself, in those directly below it.
Series seriesIn(const std::string& folder, bool ofPng) {
    Series series;
    if (const std::vector<std::string> below = addSeries(folder, {}, ofPng, series); series.empty()) {
        for (const std::string& each : below) addSeries(each, lowerCase(fileName(each)) + "/", ofPng, series);
    }
    for (auto& [pattern, names] : series)
        std::ranges::sort(names, {}, [](const NumberedName& name) { return std::tie(name.numbers, name.path); });
    return series;
}

/// PNG files beside TIFF frames are previews.
Series framesIn(const std::string& folder, std::vector<std::string>& notices) {
    if (!FrameFolder::isOne(folder)) return {{"", {NumberedName(folder, {})}}};
    Series tiffs = seriesIn(folder, false);
    if (hasPlainSeries(tiffs)) return tiffs;
    Series pngs = seriesIn(folder, true);
    if (tiffs.empty() && pngs.empty()) refuseFolder(folder);
    if (tiffs.empty()) return pngs;
    if (!hasPlainSeries(pngs)) return tiffs;
    notices.push_back(fmt::format("The PNG files are the frames; TIFF files such as {} are left out.",
                                  fileName(tiffs.begin()->second.front().path)));
    return pngs;
}

/// One file of a folder, which may hold several frames.
class FrameFile {
public:
    FrameFile(const std::string& path, bool isPng) {
        if (isPng) {
            png_.emplace(path);
        } else {
            tiff_.emplace(path);
        }
    }

    std::vector<std::size_t> shape() const { return png_ ? png_->shape() : tiff_->shape(); }
    /// TIFF files hold their true values in any number of bits, but a PNG file is scaled to its own.
    int pngBits() const { return png_ ? png_->bits() : 0; }

    std::vector<double> read(std::size_t axis, std::size_t first, std::size_t count) {
        if (!png_) return tiff_->readPlanes(axis, first, count).values;
        return axis == 0 ? png_->read(1, 0, png_->shape()[0]) : png_->read(axis, first, count);
    }

private:
    std::optional<TiffFile> tiff_;
    std::optional<PngFrame> png_;
};

}  // namespace

bool FrameFolder::isOne(const std::string& path) {
    std::error_code ignored;
    return std::filesystem::is_directory(path, ignored);
}

std::vector<std::string> FrameFolder::pathsIn(const std::string& folder) {
    std::vector<std::string> notices;
    const Series series = framesIn(folder, notices);
    const std::map<std::string, Role> roles = rolesOf(series);
    std::vector<std::string> paths;
    for (const auto& [pattern, names] : series) {
        if (series.size() == 1 || names.size() > 1 || roles.at(pattern) != Role::Projections)
            std::ranges::transform(names, std::back_inserter(paths), &NumberedName::path);
    }
    return paths;
}

FrameFolder::FrameFolder(const std::string& path, Role role, std::span<const double> angles,
                         std::vector<std::string>& notices) {
    const Series series = framesIn(path, notices);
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
            examples.push_back(std::filesystem::path(names.front().path).lexically_relative(path).string());
        examples.resize(std::min<std::size_t>(examples.size(), 6));
        throw InputError("this folder holds several series of frames, such as " + join(examples, ", ") +
                         "; put the projections into a folder of their own, and give the others as --flat-field "
                         "and --dark-field");
    }
    for (const auto* each : chosen) {
        std::vector<NumberedName> names = *each;
        if (role == Role::Projections) gap_ = orderFrames(names, angles, notices);
        // A frame that is added changes only its folder.
        if (isOne(path)) ReadLog::note(std::filesystem::path(names.front().path).parent_path().string());
        for (const NumberedName& name : names) files_.push_back(name.path);
    }
    const bool isPng = !isOne(path) || fileExtension(files_.front()) == ".png";
    namingFile(fileName(files_.front()), [&] {
        const FrameFile first(files_.front(), isPng);
        const std::vector<std::size_t> shape = first.shape();
        frameShape_.assign(shape.end() - 2, shape.end());
        pngBits_ = first.pngBits();
    });
}

bool FrameFolder::holds(Role role) const {
    return std::ranges::count(roles_, role) > 0;
}

Array FrameFolder::plane(std::size_t index, std::size_t axis) const {
    return planes_.plane({}, {files_.size(), frameShape_[0], frameShape_[1]}, axis, index,
                         [&](std::size_t first, std::size_t count) { return readPlanes(axis, first, count); });
}

Array FrameFolder::frame(std::size_t index) const {
    const auto after = std::ranges::upper_bound(firstFrames_, index);
    const std::string& path = files_.at(static_cast<std::size_t>(after - firstFrames_.begin()) - 1);
    return {frameShape_, readFile(path, 0, index - *(after - 1), 1)};
}

std::vector<double> FrameFolder::readFile(const std::string& path, std::size_t axis, std::size_t first,
                                          std::size_t count) const {
    return namingFile(fileName(path), [&] {
        FrameFile file(path, pngBits_ > 0);
        if (const std::vector<std::size_t> shape = file.shape();
            !std::ranges::equal(std::span(shape).last(2), frameShape_)) {
            throw InputError(fmt::format("it is {}, but {} is {}", shapeText(shape), fileName(files_.front()),
                                         shapeText(frameShape_)));
        }
        if (file.pngBits() != pngBits_)
            throw InputError(
                fmt::format("it has {} bits, but {} has {}", file.pngBits(), fileName(files_.front()), pngBits_));
        return file.read(axis, first, count);
    });
}

Array FrameFolder::readPlanes(std::size_t axis, std::size_t first, std::size_t count) const {
    Array planes{{0, frameShape_[0], frameShape_[1]}, {}};
    planes.shape.at(axis) = count;
    const std::size_t inFrame = planes.shape[1] * planes.shape[2];
    requireMemory(16 * static_cast<double>(files_.size() * inFrame), "a slice of this folder");
    planes.values.reserve(files_.size() * inFrame);
    firstFrames_.clear();
    for (const std::string& path : files_) {
        firstFrames_.push_back(planes.values.size() / inFrame);
        std::ranges::copy(readFile(path, axis, first, count), std::back_inserter(planes.values));
    }
    planes.shape[0] = planes.values.size() / inFrame;
    return planes;
}

}  // namespace ipmscope
