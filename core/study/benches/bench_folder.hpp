#pragma once

#include "core/study/benches/bench.hpp"

namespace ipmscope {

/// A bench whose finished runs are kept in a folder, a file each. So it can be resumed, or shared out as jobs.
class BenchFolder {
public:
    /// Makes the folder if need be. It takes up the runs there that had the same options and files.
    BenchFolder(Bench planned, std::string folder);
    /// From the plan that `jobs` has written, or from a folder that has just one.
    static BenchFolder ofPlan(const std::string& path);

    /// Writes the plan, and returns a shell command for each run that is still to be made.
    std::vector<std::string> jobs(const std::string& program) const;
    void keep(std::size_t cell) const;
    /// Removes its runs, and the folder if that leaves it empty.
    void remove() const;

    Bench bench;

private:
    BenchFolder() = default;
    std::string pathOf(std::size_t cell) const;
    void takeUpRuns();

    std::string folder_;
    /// For each cell, a hash of all that its result depends on.
    std::vector<std::string> keys_;
};

}  // namespace ipmscope
