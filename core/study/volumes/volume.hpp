#pragma once

#include "core/io/stacks/volume_file.hpp"
#include "core/study/jobs/jobs.hpp"

namespace ipmscope {

/// From `first` up to, but without, `end`.
struct SliceRange {
    std::size_t first = 0;
    std::size_t end = 0;

    /// From "A:B", where either may be left out, for a scan of so many slices. Throws InputError.
    static SliceRange parse(const std::string& text, std::size_t slices);

    std::size_t count() const { return end - first; }
    bool holds(const SliceRange& other) const { return first <= other.first && other.end <= end; }
    std::string text() const;
};

/// The slices of a scan under one geometry, and how far they have come. It holds no images.
struct Volume {
    /// With all that the slices share written out, so that any part of the range comes out the same by itself.
    Request request;
    /// Of the slice that settled the geometry.
    Options inForce{};
    Description description{};
    /// The highest that was seen in a slice.
    double contrast = 0;
    /// The input's name and a checksum of the request and of the files' sizes and times.
    std::string name{};
    std::vector<std::string> inputs{};
    SliceRange range{};
    VolumeLayout layout{};
    /// As a Field's.
    double seenRadius = 0;
    std::map<std::size_t, JobResult> results{};
    /// Why a slice is missing that was tried; empty if none is.
    std::string failure{};

    bool isFinished() const { return results.size() == range.count(); }
    Request requestOf(std::size_t slice) const;
};

}  // namespace ipmscope
