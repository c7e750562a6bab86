#include "core/study/jobs/result_json.hpp"

#include "core/study/storage/remarks_json.hpp"
#include "core/study/storage/study_tables.hpp"

namespace ipmscope {

Json jsonOfResult(const JobResult& result) {
    Json json{{"status", statusName(result.status())},
              {"message", result.summary.verdict.message},
              {"tuned", jsonOf(result.chosen)}};
    OuterRecord last = result.summary.last;
    tables::columns(last, [&](const char* name, const auto& value) { json[name] = tables::encode(value); });
    if (result.error) json["l2_error"] = *result.error;
    if (!result.misfit) return json;
    json.update({{"misfit", *result.misfit},
                 {"data_norm", result.dataNorm},
                 {"notices", jsonOfNotices(result.notices)},
                 {"doubts", jsonOfDoubts(result.doubts)}});
    return json;
}

JobResult resultOf(const Json& json) {
    const auto* status = std::ranges::find(statusNames, json.at("status").get<std::string>());
    if (status == statusNames.end()) throw InputError("a result has an unknown status");
    const auto numberAt = [&](const char* name) {
        return json.contains(name) && json[name].is_number() ? std::optional(json[name].get<double>())
                                                             : std::nullopt;
    };
    JobResult result{{{static_cast<Status>(status - statusNames.begin()), json.at("message")}, {}},
                     optionsOf(json.value("tuned", Json::object())),
                     numberAt("l2_error"),
                     numberAt("misfit"),
                     numberAt("data_norm").value_or(0),
                     noticesOf(json.value("notices", Json::array())),
                     doubtsOf(json.value("doubts", Json::array()))};
    // The slices of earlier releases have this name for it.
    result.summary.last.outer = json.value("outer_iterations", 0);
    tables::columns(result.summary.last, [&](const char* name, auto& value) {
        // JSON has null for what is not finite.
        if (json.contains(name)) tables::decode(numberAt(name).value_or(std::nan("")), value);
    });
    return result;
}

}  // namespace ipmscope
