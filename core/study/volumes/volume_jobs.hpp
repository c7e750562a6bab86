#pragma once

#include "core/study/volumes/volume_solver.hpp"

namespace ipmscope {

/// A volume's slices. Their images are only in the store, from which the volume is put together at the end.
class VolumeJobs final : public Jobs {
public:
    /// Settles the geometry, as VolumeSolver does.
    VolumeJobs(const Request& request, const std::string& slices, const std::stop_token& stop);
    /// Such jobs can be gathered and assembled, but not made.
    explicit VolumeJobs(Volume settled) : volume(std::move(settled)) {}
    /// A plan, given by its path or by a folder that has just one. Throws InputError.
    static std::string planIn(const std::string& path);
    static VolumeJobs ofPlan(const std::string& plan);

    std::size_t count() const override { return volume.range.count(); }
    std::string titleOf(std::size_t job) const override;
    std::string fileOf(std::size_t job) const override;
    bool isDone(std::size_t job) const override { return volume.results.contains(volume.range.first + job); }
    void make(Attempt& attempt, const std::stop_token& stop) override;
    void take(std::size_t job, const JobResult& result) override {
        volume.results[volume.range.first + job] = result;
    }
    void carryOn(const JobStore& store) override;
    /// A command for each slice or, of a large volume, for each few.
    std::vector<std::string> shareOut(const JobStore& store, const std::string& program) override;

    std::string planPath(const JobStore& store) const;
    void writePlan(const JobStore& store) const;
    /// For a part of a range that is planned in the store already; otherwise as `writePlan`.
    void joinPlan(const JobStore& store);

    /// NaN for a slice that is missing, or has none.
    Array imageOf(const JobStore& store, std::size_t job) const;
    /// Writes the volume as one file.
    void assemble(const JobStore& store, const std::string& path) const;

    Volume volume;

private:
    std::unique_ptr<VolumeSolver> solver_;
    /// The command with its slices, before the geometry was settled.
    std::string asked_;
};

}  // namespace ipmscope
