#include "core/study/volumes/volume_json.hpp"

#include <algorithm>

#include "core/study/requests/options_json.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

Json jsonOfDoubts(const std::vector<Doubt>& doubts) {
    Json list = Json::array();
    for (const Doubt& doubt : doubts)
        list.push_back({{"sentence", doubt.sentence}, {"remedy", jsonOf(doubt.remedy)}});
    return list;
}

std::vector<Doubt> doubtsOfJson(const Json& list) {
    std::vector<Doubt> doubts;
    for (const Json& doubt : list) doubts.push_back({doubt.at("sentence"), optionsOf(doubt.at("remedy"))});
    return doubts;
}

}  // namespace

std::string jsonOfVolume(const Volume& volume) {
    const VolumeLayout& layout = volume.layout;
    return jsonText({{"name", volume.name},
                     {"slices", volume.range.text()},
                     {"request", jsonOf(volume.request.options)},
                     {"settings", jsonOf(volume.inForce)},
                     {"title", volume.description.title},
                     {"notices", volume.description.notices},
                     {"doubts", jsonOfDoubts(volume.description.doubts)},
                     {"contrast", volume.contrast},
                     {"inputs", volume.inputs},
                     {"materials", layout.materials},
                     {"length_unit", layout.scale.unit},
                     {"slice_spacing", layout.scale.sliceSpacing}});
}

Volume volumeOfJson(const std::string& text) {
    try {
        const Json json = Json::parse(text);
        const Request settled = Request{"scan", optionsOf(json.at("settings"))}.validated();
        const auto mostSlices = static_cast<std::size_t>(settled.parameter("slice").most) + 1;
        Volume volume{
            {"scan", optionsOf(json.at("request"))},
            settled.options,
            {.title = json.at("title"), .notices = json.at("notices"), .doubts = doubtsOfJson(json.at("doubts"))},
            json.at("contrast"),
            json.at("name"),
            json.at("inputs"),
            SliceRange::parse(json.at("slices"), mostSlices)};
        const Json& settings = json.at("settings");
        volume.layout = {
            volume.range.count(),
            json.at("materials") == 2 ? 2U : 1U,
            settings.at("level"),
            {settings.at("pixel_size"), json.at("length_unit"), json.at("slice_spacing"), volume.range.first}};
        return volume;
    } catch (const Json::exception&) {
        throw InputError("this is not the list of a volume's jobs, or it is damaged");
    }
}

std::string jsonOfSlice(const SliceResult& result) {
    const auto& [verdict, last] = result.summary;
    return jsonText({{"slice", result.slice},
                     {"status", statusName(verdict.status)},
                     {"message", verdict.message},
                     {"objective", last.objective},
                     {"outer_iterations", last.outer},
                     {"inner_iterations", last.innerIterations},
                     {"operator_products", last.operatorProducts},
                     {"seconds", last.seconds},
                     {"misfit", result.misfit ? Json(*result.misfit) : Json()},
                     {"data_norm", result.dataNorm},
                     {"notices", result.notices},
                     {"doubts", jsonOfDoubts(result.doubts)}});
}

SliceResult sliceOfJson(const std::string& text) {
    try {
        const Json json = Json::parse(text);
        const auto status = static_cast<std::size_t>(
            std::ranges::find(statusNames, json.at("status").get<std::string>()) - statusNames.begin());
        if (status == statusNames.size()) throw InputError("this slice has an unknown status");
        SliceResult result;
        result.slice = json.at("slice");
        result.summary.verdict = {static_cast<Status>(status), json.at("message")};
        result.dataNorm = json.at("data_norm");
        result.notices = json.at("notices");
        result.doubts = doubtsOfJson(json.at("doubts"));
        OuterRecord& last = result.summary.last;
        if (json.at("objective").is_number()) last.objective = json.at("objective");
        last.outer = json.at("outer_iterations");
        last.innerIterations = json.at("inner_iterations");
        last.operatorProducts = json.at("operator_products");
        last.seconds = json.at("seconds");
        if (json.at("misfit").is_number()) result.misfit = json.at("misfit").get<double>();
        return result;
    } catch (const Json::exception&) {
        throw InputError("this slice is damaged");
    }
}

}  // namespace ipmscope
