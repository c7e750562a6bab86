#pragma once

#include <hdf5.h>

#include <string>
#include <vector>

namespace ipmscope::hdf5 {

/// A part of a dataset.
struct Box {
    std::vector<hsize_t> start;
    std::vector<hsize_t> lengths;
};

/// The library keeps a virtual dataset's sources open until the dataset is closed, and reads those that it cannot
/// open as the fill value. So this reads in pieces that need few files each. The dataset must not be open
/// elsewhere.
void readBox(hid_t file, const std::string& name, const Box& box, double* values);

}  // namespace ipmscope::hdf5
