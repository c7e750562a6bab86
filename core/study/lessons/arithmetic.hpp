#pragma once

#include <functional>
#include <string>

namespace ipmscope {

/// The value of an expression in muparser's language, without regard to case. Names may hold dots, and `valueOf`
/// gets them in lower case. Throws an InputError if the expression is faulty.
double evaluateArithmetic(const std::string& expression, const std::function<double(const std::string&)>& valueOf);

/// What is wrong with an expression that muparser accepts but reads otherwise than people do; empty if nothing is.
std::string slipIn(const std::string& expression);

}  // namespace ipmscope
