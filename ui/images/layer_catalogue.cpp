#include "ui/images/layer_catalogue.hpp"

#include <algorithm>

#include "core/study/measure/error_bars.hpp"
#include "core/study/reports/equal_work.hpp"
#include "ui/images/tools/image_measures.hpp"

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

QString meaningOfLayer(const std::string& layer) {
    static const std::map<std::string, const char*> meanings{
        {layers::solution, "The solver's answer, at the outer iteration that the slider shows."},
        {LayerCatalogue::overlay, "Both materials in one picture: the first in blue, the second in orange."},
        {layers::truth, "The object that the data were simulated from."},
        {LayerCatalogue::error,
         "The solution minus the truth: red where it is too high, blue where it is too low."},
        {layers::backProjection, "Filtered back-projection (FBP), the classical image: quick, but noisy."},
        {layers::hann, "Filtered back-projection with a filter that trades sharpness for less noise."},
        {layers::sirt, "A classical iterative reconstruction, which has no penalty."},
        {layers::sinogram, "The measured data: one row for each direction of view."},
        {layers::sinogramResidual, "What the image fails to explain of the data. It should look like noise."},
        {LayerCatalogue::held, "At the end of the run: the pixels that would be negative if they were allowed to."},
        {layers::multipliers,
         "At the end of the run: how much the objective would fall for each unit by which a pixel that is held at "
         "zero "
         "could go below it. Large values show data that ask for less than nothing."},
        {layers::pixelNoise,
         "The standard deviation of each pixel of the final image from one scan to the next. It is estimated, to "
         "within about 20%, from twelve random solves, which are made when you choose it."},
        {layers::primalRatio,
         "The relative change that the selected solve asks of each variable, at the inner "
         "iteration under the plot's cursor. The stopping rule watches the largest."},
        {layers::dualRatio,
         "The relative change that the selected solve asks of each multiplier, at the inner "
         "iteration under the plot's cursor. The stopping rule watches the largest."}};
    return meanings.contains(layer) ? meanings.at(layer) : "A further picture that this problem provides.";
}

}  // namespace

const Field* counterpart(const std::vector<Field>& fields, const std::string& layer, const Field& like) {
    const auto found = std::ranges::find_if(fields, [&](const Field& field) {
        return field.layer == layer && field.channel == like.channel && field.values.size() == like.values.size();
    });
    return found == fields.end() ? nullptr : &*found;
}

LayerCatalogue::LayerCatalogue(const Study& study, std::size_t index, const std::vector<Field>& now)
    : study_(study), run_(study.runs.at(index).run), now_(now) {}

const KeptRun* LayerCatalogue::runOf(const Study& study, const std::string& layer) {
    const bool isName = layer.starts_with("Run ") || layer.starts_with("Minus ");
    const std::vector<std::string> names = isName ? runNames(study.runs) : std::vector<std::string>();
    for (std::size_t index = 0; index < study.runs.size(); ++index) {
        const KeptRun& kept = study.runs[index];
        if (isName ? layer.substr(layer.find(' ') + 1) == names[index]
                   : layer == keyOf(kept) || layer == differenceKey(kept))
            return &kept;
    }
    return nullptr;
}

std::vector<const Field*> LayerCatalogue::stored(const std::string& layer) const {
    std::vector<const Field*> found;
    for (const std::vector<Field>* fields : {&now_, &orNone(run_.references), &orNone(run_.findings)}) {
        for (const Field& field : *fields) {
            if (field.layer == layer) found.push_back(&field);
        }
    }
    return found;
}

std::vector<LayerEntry> LayerCatalogue::ownEntries() const {
    std::vector<LayerEntry> all;
    const auto add = [&](const std::string& key) {
        if (std::ranges::count(all, key, &LayerEntry::key) == 0) all.push_back({key, key, meaningOfLayer(key)});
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
    if (!stored(layers::multipliers).empty()) std::ranges::for_each(std::array{held, layers::multipliers}, add);
    if (whyNoErrorBars(run_).empty()) add(layers::pixelNoise);
    return all;
}

std::vector<LayerEntry> LayerCatalogue::entries() const {
    std::vector<LayerEntry> all = ownEntries();
    if (all.empty()) return all;
    const Field& own = *stored(layers::solution).front();
    const std::vector<std::string> names = runNames(study_.runs);
    for (std::size_t index = 0; index < study_.runs.size(); ++index) {
        const KeptRun& other = study_.runs[index];
        const Field* theirs = counterpart(lastFrame(other.run), layers::solution, own);
        if (&other.run == &run_ || theirs == nullptr) continue;
        all.push_back({keyOf(other), "Run " + names[index], "That run's final solution."});
        if (theirs->pixelSize == own.pixelSize)
            all.push_back({differenceKey(other), "Minus " + names[index],
                           "This solution minus the final solution of the other run."});
    }
    return all;
}

std::vector<LayerEntry> LayerCatalogue::changingEntries() const {
    std::vector<LayerEntry> all = ownEntries();
    std::erase_if(all, [&](const LayerEntry& entry) {
        const auto isIt = [&](const Field& field) { return field.layer == entry.key && field.isImage(); };
        return entry.key != overlay && entry.key != error && std::ranges::none_of(now_, isIt);
    });
    return all;
}

std::vector<LayerEntry> LayerCatalogue::partnerEntries() const {
    std::vector<LayerEntry> all;
    const std::vector<std::string> names = runNames(study_.runs);
    for (std::size_t index = 0; index < study_.runs.size(); ++index) {
        const KeptRun& other = study_.runs[index];
        if (&other.run != &run_ && haveLikeImages(run_, other.run))
            all.push_back({keyOf(other), "Run " + names[index],
                           "The other run's image after the same number of inner iterations."});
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
    for (const Field* multipliers : stored(key == held ? layers::multipliers : "")) {
        Field& mask = fields.emplace_back(*multipliers);
        mask.layer = held;
        for (float& value : mask.values) value = value > 0 ? 1 : 0;
    }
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
    if (field.layer == held) return {0, 1};
    if (needsInspection(field.layer)) return {0, std::max<double>(std::ranges::max(field.values), 1e-30)};
    return automaticRange(measure != nullptr ? *measure : field, isSigned);
}

QString LayerCatalogue::titleOf(const Field& field, const std::string& key) const {
    if (const KeptRun* other = runOf(study_, key)) {
        const auto index = static_cast<std::size_t>(other - study_.runs.data());
        return qString(field.channel + (field.layer == otherRun ? ", run " : " minus ") +
                       runNames(study_.runs, Naming::WithRule)[index]);
    }
    return qString(field.layer == layers::solution ? field.channel : field.layer + ": " + field.channel);
}

std::vector<ImageTile> LayerCatalogue::tilesOf(const std::string& key, ColourMap map) const {
    std::vector<ImageTile> tiles;
    for (Field& field : fieldsOf(key)) {
        if (!field.isImage()) continue;
        const bool isSigned =
            field.layer == error || field.layer == differenceLayer || field.layer == layers::sinogramResidual;
        const Range range = rangeOf(field, isSigned);
        const QString title = titleOf(field, key);
        const bool isSize = needsInspection(key) || key == layers::multipliers || key == layers::pixelNoise;
        tiles.push_back(
            {std::move(field), title, range, isSigned ? ColourMap::Diverging : (isSize ? ColourMap::Ember : map)});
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
