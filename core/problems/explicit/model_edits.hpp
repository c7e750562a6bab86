#pragma once

#include "core/io/models/model.hpp"
#include "core/support/options.hpp"

namespace ipmscope {

/// The model with the changes of the option "edit", such as "c1=2,ru3=4.5": a cost (c), a row's lower or upper
/// bound (rl, ru) or a variable's (lb, ub), counted from 1.
Model editedModel(const Dataset& data, const Options& options);

/// `edits` with one entry, such as "ru3", set to `value`.
std::string withEdit(const std::string& edits, const std::string& entry, double value);

}  // namespace ipmscope
