#pragma once

#include "core/study/study.hpp"

namespace ipmscope {

/// The version that this program writes. It reads this one and all earlier ones.
constexpr int studyVersion = 2;

/// Replaces the file in one step. A run that is still going is saved as far as it has come, as cancelled.
void saveStudy(const Study& study, const std::string& path);

/// Throws an InputError that names the file if it is damaged, is no study, or comes from a newer version.
Study loadStudy(const std::string& path);

/// Whether the file says that it is a study. An HDF5 file that cannot be opened is an InputError.
bool isStudyFile(const std::string& path);

}  // namespace ipmscope
