#pragma once

#include "core/ipm/program.hpp"
#include "core/linalg/parallel.hpp"

namespace ipmscope {

/// Calls `work(k, j, sign, bound)` for each pair k and its variable j. On the orthant no two pairs share a
/// variable, so threads share the work, and the pairs' own lists need not be read.
template <class Work>
void forEachPair(const BoundPairs& pairs, const Work& work) {
    if (pairs.orthant) return forEachIndex(pairs.size(), [&](std::size_t k) { work(k, k, 1.0, 0.0); });
    for (std::size_t k = 0; k < pairs.size(); ++k)
        work(k, std::size_t{pairs.variable[k]}, pairs.sign[k], pairs.bound[k]);
}

}  // namespace ipmscope
