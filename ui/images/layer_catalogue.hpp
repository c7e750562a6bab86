#pragma once

#include "core/study/study.hpp"
#include "ui/images/image_tile.hpp"

namespace ipmscope {

struct LayerEntry {
    std::string key;
    /// For the user, and for lessons and `--layers`.
    std::string name;
    QString meaning;
};

/// What the image panel can show of a run at one moment: the problem's own layers, and those that follow
/// from them.
class LayerCatalogue {
public:
    static inline const std::string overlay = "Overlay";
    static inline const std::string error = "Error";
    static inline const std::string held = "Held at zero";
    static inline const std::string otherRun = "Other run";

    /// Of the run at this place in the study; `now` holds its fields at the moment shown.
    LayerCatalogue(const Study& study, std::size_t index, const std::vector<Field>& now);

    static std::string keyOf(const KeptRun& other) { return otherRun + std::to_string(other.id); }
    /// The run whose image a layer shows or subtracts, by the layer's key or name; null for any other layer.
    static const KeptRun* runOf(const Study& study, const std::string& layer);

    std::vector<LayerEntry> entries() const;
    /// Those of its own that change from one outer iteration to the next.
    std::vector<LayerEntry> changingEntries() const;
    /// The other runs whose images can stand beside its own at equal work.
    std::vector<LayerEntry> partnerEntries() const;
    std::vector<Field> fieldsOf(const std::string& key) const;
    /// A tile for each of the layer's images, with automatic levels.
    std::vector<ImageTile> tilesOf(const std::string& key, ColourMap map) const;

    bool hasLoneTruthImage() const {
        const std::vector<const Field*> truths = stored(layers::truth);
        return truths.size() == 1 && truths.front()->isImage();
    }

    static bool sharesSolutionsScale(const std::string& layer) {
        return layer == layers::solution || layer == layers::truth || layer == layers::backProjection ||
               layers::isClassical(layer) || layer == otherRun;
    }

    static bool needsInspection(const std::string& key) {
        return key == layers::primalRatio || key == layers::dualRatio;
    }

private:
    std::vector<LayerEntry> ownEntries() const;
    QString titleOf(const Field& field, const std::string& key) const;
    std::vector<const Field*> stored(const std::string& layer) const;
    /// The solution's fields less their counterparts among `others`.
    std::vector<Field> differences(const std::string& layer, const std::vector<Field>& others,
                                   const std::string& othersLayer) const;
    Range rangeOf(const Field& field, bool isSigned) const;

    const Study& study_;
    const Run& run_;
    const std::vector<Field>& now_;
};

/// The field of this layer and channel, with as many values as `like`; null if there is none.
const Field* counterpart(const std::vector<Field>& fields, const std::string& layer, const Field& like);

}  // namespace ipmscope
