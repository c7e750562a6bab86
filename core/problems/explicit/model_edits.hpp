#pragma once

#include "core/io/models/model.hpp"
#include "core/support/options.hpp"

namespace ipmscope {

/// The model with the changes of the option "edit", such as "c1=2,ru3=4.5": a cost (c), a row's lower or upper
/// bound (rl, ru) or a variable's (lb, ub), counted from 1.
Model editedModel(const Dataset& data, const Options& options);

/// In bytes. A longer problem is solved, but not shown as text.
constexpr std::size_t longestEditableText = 50'000;

/// The edited model in the CPLEX LP format: as its author typed it, if it came in that. Absent if it is too long.
std::optional<std::string> editedText(const Dataset& data, const Options& options);

/// `edits` with one entry, such as "ru3", set to `value`.
std::string withEdit(const std::string& edits, const std::string& entry, double value);

}  // namespace ipmscope
