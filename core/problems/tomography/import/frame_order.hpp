#pragma once

#include <span>
#include <string>
#include <vector>

namespace ipmscope {

/// A file's name with # for each of its numbers, and those. They may be angles, as in view_-12.5.
struct NumberedName {
    NumberedName(std::string filePath, std::string subfolder);

    std::string path;
    std::string pattern;
    std::vector<double> numbers;
    /// For each number, the worth of its last digit.
    std::vector<double> lastDigits;
};

/// Puts projections of one pattern, which come in the natural order of their numbers, into the order of their
/// views. `angles` is the user's list, or empty. Whatever is not plain from the names is added to `notices`.
/// Returns a sentence if the numbers are uneven, as when frames were lost.
std::string orderFrames(std::vector<NumberedName>& names, std::span<const double> angles,
                        std::vector<std::string>& notices);

}  // namespace ipmscope
