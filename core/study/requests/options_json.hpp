#pragma once

#include <nlohmann/json.hpp>

#include "core/support/options.hpp"

namespace ipmscope {

using Json = nlohmann::ordered_json;

/// Keyed by option name, with '_' for '-'.
Json jsonOf(const Options& options);

/// Throws InputError for a value that no option can have.
Options optionsOf(const Json& object);

/// Bytes that are not UTF-8, as file names may have, become U+FFFD.
std::string jsonText(const Json& json);

}  // namespace ipmscope
