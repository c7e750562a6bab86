#include "core/study/storage/measuring_json.hpp"

#include <algorithm>

#include "core/support/error.hpp"

namespace ipmscope {
namespace {

void requireRegion(bool holds) {
    if (!holds) throw InputError("the study is damaged in its regions");
}

std::shared_ptr<const LabelledPixels> labelledPixelsOf(const Json& json) {
    LabelledPixels labelled{json.at("label"), json.at("side"), json.at("pixels")};
    if (json.contains("material")) labelled.material = json["material"].get<std::size_t>();
    constexpr std::size_t longestSide = 65'535;
    requireRegion(labelled.side <= longestSide && !labelled.pixels.empty() &&
                  std::ranges::is_sorted(labelled.pixels) &&
                  labelled.pixels.back() < labelled.side * labelled.side);
    return std::make_shared<LabelledPixels>(std::move(labelled));
}

}  // namespace

Json jsonOfMeasuring(const Measuring& measuring) {
    Json json{{"regions", Json::array()}, {"reference", measuring.reference}};
    if (measuring.noise) json["noise"] = *measuring.noise;
    for (const Region& region : measuring.regions) {
        Json entry{{"name", region.name}, {"shape", wordOf(region.shape)}, {"plane", wordOf(region.plane)}};
        for (const Place corner : region.corners) entry["corners"].push_back({corner.x, corner.y});
        if (const auto& labelled = region.labelled) {
            entry.update({{"label", labelled->label}, {"side", labelled->side}, {"pixels", labelled->pixels}});
            if (labelled->material) entry["material"] = *labelled->material;
        }
        json["regions"].push_back(std::move(entry));
    }
    return json;
}

Measuring measuringOf(const Json& json) {
    Measuring measuring{.reference = json.at("reference")};
    if (json.contains("noise")) measuring.noise = json["noise"].get<double>();
    for (const Json& entry : json.at("regions")) {
        const auto shape = choiceNamed<Region::Shape>(entry.at("shape").get<std::string>());
        const auto plane = choiceNamed<Region::Plane>(entry.at("plane").get<std::string>());
        requireRegion(shape && plane && entry.at("corners").size() >= 2);
        Region& region = measuring.regions.emplace_back(Region{entry.at("name"), *shape, {}, *plane});
        for (const Json& corner : entry["corners"]) region.corners.push_back({corner.at(0), corner.at(1)});
        if (shape == Region::Shape::Labelled) region.labelled = labelledPixelsOf(entry);
    }
    return measuring;
}

Json jsonOfKeptVolume(const KeptVolume& volume) {
    Json json{
        {"slices", volume.slices}, {"plan", volume.plan}, {"file", volume.file}, {"crossing", volume.crossing}};
    if (volume.request) json["options"] = jsonOf(volume.request->options);
    return json;
}

KeptVolume keptVolumeOf(const Json& json) {
    KeptVolume volume{.slices = json.at("slices"),
                      .plan = json.at("plan"),
                      .file = json.at("file"),
                      .crossing = json.at("crossing")};
    for (double& share : volume.crossing) share = std::clamp(share, 0.0, 1.0);
    if (json.contains("options")) volume.request = Request{"scan", optionsOf(json["options"])}.validated();
    return volume;
}

}  // namespace ipmscope
