#pragma once

#include "core/study/volumes/volume.hpp"

namespace ipmscope {

/// Keeps a volume's finished slices in a folder, a file for each, so that a stop or a kill loses one at most and
/// separate jobs can share the work. Volumes whose names differ do not meet in it.
class SliceStore {
public:
    SliceStore(std::string folder, const Volume& volume);

    /// Makes the folder, lists the volume in it, and adds to the volume the results that are there. Unless it is a
    /// `job` of a listed range, its own range is the one that will be gathered.
    void open(Volume& volume, bool isJob) const;
    /// The volume of a list, or of the only one in a folder, with the results that are there. Throws InputError.
    static std::pair<SliceStore, Volume> gather(const std::string& path);

    void keep(const SliceResult& result, const Array& image) const;
    /// Of a slice that was kept; NaN if it has none.
    Array imageOf(std::size_t slice) const;
    /// Writes the volume as one file, with NaN for the slices that are missing.
    void assemble(const Volume& volume, const std::string& path, const std::stop_token& stop = {}) const;
    /// Removes the range's slices, then the list, and the folder if that empties it.
    void clear(const SliceRange& range) const;

    const std::string& folder() const { return folder_; }
    std::string listPath() const;

private:
    std::string slicePath(std::size_t slice) const;
    void findResults(Volume& volume) const;

    std::string folder_;
    std::string name_;
    std::vector<std::size_t> sliceShape_;
};

/// One shell command for each slice or, of a large volume, for each few; they keep their slices in the store.
std::vector<std::string> volumeJobs(const Volume& volume, const SliceStore& store, const std::string& program);

}  // namespace ipmscope
