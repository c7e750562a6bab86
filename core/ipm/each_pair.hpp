#pragma once

#include "core/ipm/program.hpp"
#include "core/linalg/parallel.hpp"

namespace ipmscope {

/// Calls `work(k, j)` for each pair k and its variable j; on several threads where no two pairs share a variable.
template <class Work>
void forEachPair(const BoundPairs& pairs, const Work& work) {
    if (pairs.orthant) return forEachIndex(pairs.size(), [&](std::size_t k) { work(k, k); });
    for (std::size_t k = 0; k < pairs.size(); ++k) work(k, std::size_t{pairs.variable[k]});
}

}  // namespace ipmscope
