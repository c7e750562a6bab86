#include "core/study/requests/options_json.hpp"

#include <algorithm>

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

Json jsonOf(const Options& options) {
    Json object = Json::object();
    for (const auto& [name, value] : options) {
        std::string key = name;
        std::ranges::replace(key, '-', '_');
        object[key] = std::visit([](const auto& held) { return Json(held); }, value);
    }
    return object;
}

Options optionsOf(const Json& object) {
    if (!object.is_object()) throw InputError("options must be an object of names and values");
    Options options;
    for (const auto& item : object.items()) {
        std::string name = item.key();
        std::ranges::replace(name, '_', '-');
        const Json& value = item.value();
        if (value.is_boolean()) {
            options.set(name, value.get<bool>());
        } else if (value.is_number_integer()) {
            options.set(name, value.get<std::int64_t>());
        } else if (value.is_number()) {
            options.set(name, value.get<double>());
        } else if (value.is_string()) {
            options.set(name, value.get<std::string>());
        } else if (value.is_array() &&
                   std::all_of(value.begin(), value.end(), [](const Json& entry) { return entry.is_string(); })) {
            options.set(name, value.get<std::vector<std::string>>());
        } else {
            throw InputError("the option " + inQuotes(name) + " must be a number, a text or a list of texts");
        }
    }
    return options;
}

std::string jsonText(const Json& json) {
    return json.dump(2, ' ', false, Json::error_handler_t::replace);
}

}  // namespace ipmscope
