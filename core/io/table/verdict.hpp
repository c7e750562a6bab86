#pragma once

#include "core/io/table/edge.hpp"

namespace ipmscope::table {

/// What an outer row or column is. A doubtful one is kept with a notice, and an ambiguous one is refused.
enum class Verdict { Data, Doubtful, Ambiguous, Labels, Angles };

inline bool isLeftOut(Verdict verdict) {
    return verdict == Verdict::Labels || verdict == Verdict::Angles;
}

/// Neighbouring lines of a sinogram resemble each other, so labels show as a regular line that breaks the pattern.
/// `angles` is their number, or 0.
Verdict judgeInSinogram(const Edge& edge, std::size_t angles);

/// Any line may be a matrix's own. pandas counts from 0, but 1, 2, 3 is as likely to be a trend as an index.
Verdict judgeInMatrix(const Edge& edge, bool writtenAsIndex);

}  // namespace ipmscope::table
