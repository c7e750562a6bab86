#include "core/study/volumes/slice_store.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <limits>

#include "core/io/file.hpp"
#include "core/io/hdf5/hdf5_file.hpp"
#include "core/study/experiments/job_list.hpp"
#include "core/study/volumes/volume_json.hpp"

namespace ipmscope {
namespace {

constexpr std::string_view volumeListEnding = ".volume.json";

Volume readVolumeList(const std::string& path) {
    return namingFile(path, [&] { return volumeOfJson(readBytes(path)); });
}

Array noImage(const std::vector<std::size_t>& shape) {
    Array image = Array::zeros(shape);
    std::ranges::fill(image.values, std::numeric_limits<double>::quiet_NaN());
    return image;
}

}  // namespace

SliceStore::SliceStore(std::string folder, const Volume& volume)
    : folder_(std::move(folder)), name_(volume.name), sliceShape_(volume.layout.sliceShape()) {}

std::string SliceStore::listPath() const {
    return std::filesystem::path(folder_) / (name_ + std::string(volumeListEnding));
}

std::string SliceStore::slicePath(std::size_t slice) const {
    return std::filesystem::path(folder_) / fmt::format("{}_slice{}.h5", name_, slice);
}

void SliceStore::open(Volume& volume, bool isJob) const {
    std::error_code failure;
    std::filesystem::create_directories(folder_, failure);
    if (failure) throw InputError(fmt::format("cannot make the folder {}: {}", folder_, failure.message()));
    const auto listed =
        isJob && FileStamp(listPath()).isThere ? std::optional(readVolumeList(listPath())) : std::nullopt;
    if (listed && listed->range.holds(volume.range)) {
        volume.contrast = listed->contrast;
    } else {
        writeFile(listPath(), jsonOfVolume(volume) + "\n");
    }
    findResults(volume);
}

std::pair<SliceStore, Volume> SliceStore::gather(const std::string& path) {
    std::error_code ignored;
    const std::vector<std::string> lists =
        std::filesystem::is_directory(path, ignored) ? filesIn(path, volumeListEnding) : std::vector{path};
    if (lists.empty())
        throw InputError(path + " holds no volume's jobs; a sweep's are gathered by 'sweep --gather'");
    if (lists.size() > 1) {
        std::string choices;
        for (const std::string& list : lists)
            choices += fmt::format("\n  {}  ({})", list, commandLine(readVolumeList(list).request));
        throw InputError(
            fmt::format("{} holds {} volumes that differ in their options or their input; gather one by "
                        "its list:{}",
                        path, lists.size(), choices));
    }
    Volume volume = readVolumeList(lists.front());
    const SliceStore store(std::filesystem::path(lists.front()).parent_path(), volume);
    store.findResults(volume);
    return {store, std::move(volume)};
}

void SliceStore::findResults(Volume& volume) const {
    for (std::size_t slice = volume.range.first; slice < volume.range.end; ++slice) {
        if (!FileStamp(slicePath(slice)).isThere) continue;
        try {
            const SliceResult result = sliceOfJson(Hdf5File(slicePath(slice)).readTexts("result").at(0));
            imageOf(slice);
            volume.results[slice] = result;
        } catch (const std::exception&) {
            // A damaged slice counts as missing, and is solved again.
            volume.results.erase(slice);
        }
    }
}

void SliceStore::keep(const SliceResult& result, const Array& image) const {
    Hdf5File file;
    file.writeTexts("result", {jsonOfSlice(result)});
    if (!image.values.empty()) file.write("solution", image);
    writeFile(slicePath(result.slice), file.close());
}

Array SliceStore::imageOf(std::size_t slice) const {
    return namingFile(slicePath(slice), [&] {
        const Hdf5File file(slicePath(slice));
        Array image = file.has("solution") ? file.read("solution") : noImage(sliceShape_);
        if (image.shape != sliceShape_) throw InputError("it is a slice of another size");
        return image;
    });
}

void SliceStore::assemble(const Volume& volume, const std::string& path, const std::stop_token& stop) const {
    writeVolume(path, volume.layout, [&](std::size_t index) {
        throwIfCancelled(stop);
        const std::size_t slice = volume.range.first + index;
        return volume.results.contains(slice) ? imageOf(slice) : noImage(sliceShape_);
    });
}

void SliceStore::clear(const SliceRange& range) const {
    std::error_code ignored;
    for (std::size_t slice = range.first; slice < range.end; ++slice)
        std::filesystem::remove(slicePath(slice), ignored);
    std::filesystem::remove(listPath(), ignored);
    std::filesystem::remove(folder_, ignored);
}

std::vector<std::string> volumeJobs(const Volume& volume, const SliceStore& store, const std::string& program) {
    // Each job reads its rows and builds its projector anew.
    constexpr std::size_t mostJobs = 200;
    const std::size_t each = (volume.range.count() + mostJobs - 1) / mostJobs;
    Request request = volume.request;
    // The jobs run side by side.
    request.options.setDefault("threads", 1);
    std::vector<std::string> jobs;
    for (std::size_t first = volume.range.first; first < volume.range.end; first += each) {
        const SliceRange part{first, std::min(first + each, volume.range.end)};
        jobs.push_back(fmt::format("{} --slices {} --jobs-dir={}", commandLine(request, program), part.text(),
                                   shellWord(store.folder())));
    }
    return jobs;
}

}  // namespace ipmscope
