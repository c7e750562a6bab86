#include "core/ipm/direction.hpp"

#include "core/linalg/parallel.hpp"

namespace ipmscope {

Direction::Direction(const QuadraticProgram& program, const BoundPairs& pairs)
    : n_(program.variables()), m_(program.equalities()) {
    resizeShared(rMu, pairs.size());
    resizeShared(storage_, 2 * n_ + (m_ > 0 ? 2 * m_ + n_ : 0));
}

}  // namespace ipmscope
