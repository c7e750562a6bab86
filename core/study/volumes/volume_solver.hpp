#pragma once

#include "core/problems/tomography/import/scan_files.hpp"
#include "core/study/volumes/volume.hpp"

namespace ipmscope {

/// Solves a scan's slices one after another, with its files open and its projector built once.
class VolumeSolver {
public:
    /// Settles the geometry from a few of the `slices`, or from the request's own slice if it names one. Throws
    /// InputError or Cancelled.
    VolumeSolver(const Request& request, const std::string& slices, const std::stop_token& stop);

    /// Without results.
    const Volume& volume() const { return volume_; }
    /// `contrast` is the whole volume's. `image` stays empty if the slice's data pose no problem.
    JobResult solveSlice(std::size_t slice, double contrast, Array& image, const std::stop_token& stop);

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
    /// Writes into the request the remedies that help the probed slices.
    std::vector<Remedy> mend(const std::string& slices, const std::stop_token& stop);
    std::vector<Probe> probe(const std::stop_token& stop);
    Probe probeAt(std::size_t slice, const Dataset& scan) const;
    bool isGeometryGiven() const;
    void settle(std::vector<Probe> probes, const std::stop_token& stop);
    void describe();

    Volume volume_;
    /// The request's, with the family's fallbacks.
    Options options_;
    ScanFiles files_;
    std::vector<FileStamp> stamps_;
    /// The problem of the slice that settled the geometry keeps the projector alive.
    std::optional<Prepared> reference_;
};

}  // namespace ipmscope
