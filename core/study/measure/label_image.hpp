#pragma once

#include "core/io/dataset.hpp"
#include "core/study/measure/region.hpp"

namespace ipmscope {

/// A region for each label but 0 in "FILE[:NAME]", in rising order. `shape` is the solution's: materials, rows and
/// columns. The file has one image of that size, or one for each material. Throws an InputError that names it.
std::vector<Region> readLabelImage(const std::string& address, const std::vector<std::size_t>& shape,
                                   std::vector<std::string>& notices);

/// The same from the labels themselves.
std::vector<Region> regionsOfLabels(const Array& labels, const std::vector<std::size_t>& shape);

/// With its name and its box.
Region labelledRegion(LabelledPixels labelled);

}  // namespace ipmscope
