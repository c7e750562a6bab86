#pragma once

#include "core/problems/tomography/import/scan_files.hpp"
#include "core/study/volumes/slice_store.hpp"

namespace ipmscope {

/// Solves a scan's slices one after another, with its files open and its projector built once.
class VolumeSolver {
public:
    /// `image` is empty for a slice that has none.
    using Progress = std::function<void(const SliceResult& result, const Array& image)>;

    /// Settles the geometry from a few of the `slices`, or from the request's own slice if it names one. Throws
    /// InputError or Cancelled.
    VolumeSolver(const Request& request, const std::string& slices, const std::stop_token& stop);

    Volume& volume() { return volume_; }

    /// Solves the slices that have no result yet, into the `store` if there is one. When stopped, it returns.
    void run(const SliceStore* store, const Progress& progress, const std::stop_token& stop);

private:
    /// What one slice would choose by itself.
    struct Probe {
        std::size_t slice;
        double contrast;
        double axisOffset;
        double pixelSize;
        bool showsObject;
    };

    Dataset read(std::optional<std::size_t> slice);
    std::vector<Probe> probe(const std::stop_token& stop);
    Probe probeAt(std::size_t slice, const Dataset& scan) const;
    bool isGeometryGiven() const;
    void settle(std::vector<Probe> probes, const std::stop_token& stop);
    void describe(const std::vector<FileStamp>& stamps);
    SliceResult solveSlice(std::size_t slice, Array& image, const std::stop_token& stop);

    Volume volume_;
    /// The request's, with the family's fallbacks.
    Options options_;
    ScanFiles files_;
    /// The problem of the slice that settled the geometry keeps the projector alive.
    std::optional<Prepared> reference_;
};

}  // namespace ipmscope
