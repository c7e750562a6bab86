#pragma once

#include "core/problems/family.hpp"

namespace ipmscope {

/// QPs with a matrix that a program supplies as a function; see OperatorProblem.
Family operatorFamily();

}  // namespace ipmscope
