#include "ui/images/layer_catalogue.hpp"

#include <algorithm>

#include "ui/images/image_measures.hpp"

namespace ipmscope {
namespace {

const std::string differenceLayer = "Difference";

std::string differenceKey(const KeptRun& other) {
    return differenceLayer + std::to_string(other.id);
}

const std::vector<Field>& orNone(const SharedFields& fields) {
    static const std::vector<Field> none;
    return fields ? *fields : none;
}

const std::vector<Field>& lastFrame(const Run& run) {
    return orNone(run.lastFrame());
}

}  // namespace

const Field* counterpart(const std::vector<Field>& fields, const std::string& layer, const Field& like) {
    const auto found = std::ranges::find_if(fields, [&](const Field& field) {
        return field.layer == layer && field.channel == like.channel && field.values.size() == like.values.size();
    });
    return found == fields.end() ? nullptr : &*found;
}

LayerCatalogue::LayerCatalogue(const Study& study, const std::vector<Field>& now)
    : study_(study), run_(study.runs.at(study.selected).run), now_(now) {}

std::vector<const Field*> LayerCatalogue::stored(const std::string& layer) const {
    std::vector<const Field*> found;
    for (const std::vector<Field>* fields : {&now_, &orNone(run_.references)}) {
        for (const Field& field : *fields) {
            if (field.layer == layer) found.push_back(&field);
        }
    }
    return found;
}

std::vector<std::pair<std::string, std::string>> LayerCatalogue::entries() const {
    std::vector<std::pair<std::string, std::string>> all;
    const auto add = [&](const std::string& key) {
        if (std::ranges::count(all, std::pair(key, key)) == 0) all.emplace_back(key, key);
    };
    const std::vector<const Field*> solution = stored(layers::solution);
    if (solution.empty()) return all;
    add(layers::solution);
    if (solution.size() == 2 && solution[0]->isImage() && solution[0]->values.size() == solution[1]->values.size())
        add(overlay);
    for (const Field& field : orNone(run_.references)) {
        add(field.layer);
        if (field.layer == layers::truth) add(error);
        // These are made when they are first chosen.
        if (field.layer == layers::backProjection)
            std::ranges::for_each(std::array{layers::hann, layers::sirt}, add);
    }
    for (const Field& field : now_) add(field.layer);
    add(layers::primalRatio);
    add(layers::dualRatio);

    const std::vector<std::string> names = runNames(study_.runs);
    for (std::size_t index = 0; index < study_.runs.size(); ++index) {
        const KeptRun& other = study_.runs[index];
        const Field* theirs = counterpart(lastFrame(other.run), layers::solution, *solution.front());
        if (index == study_.selected || theirs == nullptr) continue;
        all.emplace_back(keyOf(other), "Run " + names[index]);
        if (theirs->pixelSize == solution.front()->pixelSize)
            all.emplace_back(differenceKey(other), "Minus " + names[index]);
    }
    return all;
}

std::vector<Field> LayerCatalogue::differences(const std::string& layer, const std::vector<Field>& others,
                                               const std::string& othersLayer) const {
    std::vector<Field> result;
    for (const Field* own : stored(layers::solution)) {
        const Field* other = counterpart(others, othersLayer, *own);
        if (other == nullptr) continue;
        Field& difference = result.emplace_back(*own);
        difference.layer = layer;
        std::ranges::transform(own->values, other->values, difference.values.begin(), std::minus());
    }
    return result;
}

std::vector<Field> LayerCatalogue::fieldsOf(const std::string& key) const {
    if (key == error) return differences(error, orNone(run_.references), layers::truth);
    if (const auto other = std::ranges::find(study_.runs, key, differenceKey); other != study_.runs.end()) {
        return differences(differenceLayer, lastFrame(other->run), layers::solution);
    }
    std::vector<Field> fields;
    if (const auto other = std::ranges::find(study_.runs, key, keyOf); other != study_.runs.end()) {
        for (const Field& field : lastFrame(other->run)) {
            if (field.layer == layers::solution) fields.emplace_back(field).layer = otherRun;
        }
    }
    for (const Field* field : stored(key == overlay ? layers::solution : key)) fields.push_back(*field);
    return fields;
}

Range LayerCatalogue::rangeOf(const Field& field, bool isSigned) const {
    // One scale for every moment of a run, and for the truth, so that they can be compared.
    const Field* measure = nullptr;
    if (sharesSolutionsScale(field.layer)) {
        measure = counterpart(orNone(run_.references), layers::truth, field);
        if (measure == nullptr) measure = counterpart(lastFrame(run_), layers::solution, field);
    }
    if (needsInspection(field.layer)) return {0, std::max<double>(std::ranges::max(field.values), 1e-30)};
    return automaticRange(measure != nullptr ? *measure : field, isSigned);
}

std::vector<ImageTile> LayerCatalogue::tilesOf(const std::string& key, ColourMap map) const {
    std::vector<ImageTile> tiles;
    for (Field& field : fieldsOf(key)) {
        if (!field.isImage()) continue;
        const bool isSigned =
            field.layer == error || field.layer == differenceLayer || field.layer == layers::sinogramResidual;
        const Range range = rangeOf(field, isSigned);
        const QString title =
            qString(field.layer == layers::solution ? field.channel : field.layer + ": " + field.channel);
        tiles.push_back({std::move(field), title, range,
                         isSigned ? ColourMap::Diverging : (needsInspection(key) ? ColourMap::Ember : map)});
    }
    if (key == overlay && tiles.size() == 2) {
        tiles[0].title = qString(overlay);
        tiles[0].overlaid = std::move(tiles[1].field);
        tiles[0].overlaidRange = tiles[1].range;
        tiles.pop_back();
    }
    return tiles;
}

}  // namespace ipmscope
