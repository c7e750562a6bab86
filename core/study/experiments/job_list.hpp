#pragma once

#include "core/study/experiments/sweep.hpp"

namespace ipmscope {

/// The file that tells which jobs of one sweep save into its folder, and under which names.
struct JobList {
    /// The list of this sweep in the folder, or a new one whose studies take no other sweep's names.
    static JobList of(const Sweep& sweep, const std::string& folder);
    /// Throws an InputError that names the file if it is damaged.
    static JobList read(const std::string& path);
    static std::vector<JobList> allIn(const std::string& folder);
    static bool isNamedLikeOne(const std::string& path);

    void write() const;
    std::string studyOf(const SweepCell& cell) const;

    std::string path;
    /// What the jobs have in common, for people to read.
    std::string command;
    /// Begins the name of each study; empty for the first sweep in a folder.
    std::string prefix{};
    std::vector<SweepCell> cells{};
};

/// Whether the jobs of one sweep may differ in this option, whatever their list says.
bool variesAmongJobs(const std::string& option);

/// A checksum of all the numbers.
std::uint32_t fingerprintOf(const Dataset& data);

/// The paths in a folder whose names end so, in order.
std::vector<std::string> filesIn(const std::string& folder, std::string_view ending);

}  // namespace ipmscope
