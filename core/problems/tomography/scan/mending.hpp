#pragma once

#include <set>
#include <string>

#include "core/linalg/vector.hpp"

/// Mends for the everyday flaws of a log sinogram, whose rows are its views.
namespace ipmscope {

/// From a list such as "3,40-42" or "40:43", counted from 0. Throws InputError.
std::set<std::size_t> parseViews(const std::string& list, std::size_t count);
std::string viewsText(const std::set<std::size_t>& views, const char* separator = ",");

/// Takes from each view the level that the ends of the detector see. Returns how many views show no air there.
std::size_t subtractAir(Span sinogram, std::size_t bins, double leastContrast = 0);

}  // namespace ipmscope
