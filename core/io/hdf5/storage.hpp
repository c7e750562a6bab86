#pragma once

#include <hdf5.h>

#include <string>

namespace ipmscope::hdf5 {

/// Negative on failure.
hid_t openToRead(const std::string& path);

/// Throws an InputError for a virtual dataset that lacks a source, which the library would read as its fill value.
hid_t openDataset(hid_t file, const std::string& name);

/// H5Dread into doubles, with an error that names the filter at fault.
void readNumbers(hid_t dataset, hid_t memorySpace, hid_t fileSpace, const std::string& name, double* values);

bool hasGaps(hid_t dataset, const std::string& name);

}  // namespace ipmscope::hdf5
