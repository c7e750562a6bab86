#pragma once

#include <span>
#include <string_view>

namespace ipmscope::table {

// What a row or a column of labels looks like.

using Series = std::span<const double>;

/// Strictly, up or down.
bool isMonotone(Series values);

/// At least three, in equal steps but for the rounding of printed numbers.
bool isEvenlySpaced(Series values);

/// Whole numbers in steps of one, from anywhere.
bool isConsecutive(Series values);

/// 0, 1, 2, … or 1, 2, 3, …
bool isCount(Series values);

/// Too regular to be chance: a count, equal steps, or a long monotone run.
bool isAxis(Series values);

/// "deg" or "rad" if the values go round half a turn or a whole one, with or without its end; otherwise empty.
std::string_view unitOfTurn(Series values);

}  // namespace ipmscope::table
