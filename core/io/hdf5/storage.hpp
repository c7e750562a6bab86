#pragma once

#include <hdf5.h>

#include <filesystem>
#include <string>

namespace ipmscope::hdf5 {

/// Looks where the library does, in its order, for a file that `holder` names. Each place that it tries is noted as
/// read, since a file that turns up there changes the result. Empty if it is in none.
std::string findLinkedFile(const std::filesystem::path& holder, std::filesystem::path name,
                           const char* prefixVariable);

/// Negative on failure.
hid_t openToRead(const std::string& path);

/// Throws an InputError for a virtual dataset that lacks a source, which the library would read as its fill value.
hid_t openDataset(hid_t file, const std::string& name);

/// The same without looking for the sources, once that has been done.
hid_t reopenDataset(hid_t file, const std::string& name);

/// How many parts a virtual dataset with this creation list has; 0 for any other dataset.
std::size_t mappingsOf(hid_t layout);

/// H5Dread into doubles, with an error that names the filter at fault.
void readNumbers(hid_t dataset, hid_t memorySpace, hid_t fileSpace, const std::string& name, double* values);

bool hasGaps(hid_t dataset, const std::string& name);

}  // namespace ipmscope::hdf5
