#pragma once

#include <string>
#include <vector>

#include "core/linalg/vector.hpp"
#include "core/problems/doubt.hpp"
#include "core/problems/notice.hpp"
#include "core/problems/remedy.hpp"
#include "core/support/typed_value.hpp"

namespace ipmscope {

/// The layers that views know by name. A family may add others.
namespace layers {
inline const std::string solution = "Solution";
inline const std::string truth = "Truth";
inline const std::string backProjection = "Back-projection";
inline const std::string hann = "FBP, Hann filter";
inline const std::string sirt = "SIRT";
inline const std::string sinogram = "Sinogram";
inline const std::string sinogramResidual = "Sinogram residual";
inline const std::string multipliers = "Multipliers";
inline const std::string pixelNoise = "Pixel noise";

inline bool isClassical(const std::string& layer) {
    return layer == hann || layer == sirt;
}
}  // namespace layers

/// An image to show, or with one row, a signal.
struct Field {
    Field() = default;
    Field(std::string layerName, std::string channelName, std::size_t rowCount, ConstSpan numbers, double pixel = 0)
        : layer(std::move(layerName)),
          channel(std::move(channelName)),
          rows(rowCount),
          values(numbers.begin(), numbers.end()),
          pixelSize(pixel) {}

    std::size_t columns() const { return values.size() / rows; }
    bool isImage() const { return rows > 1; }
    bool operator==(const Field&) const = default;

    std::string layer;
    /// Such as a material. Fields of one channel in different layers can be compared.
    std::string channel;
    std::size_t rows = 1;
    std::vector<float> values;
    /// Zero where the axes are not lengths.
    double pixelSize = 0;
    /// Where the image reaches beyond what every view saw: the radius of that part, in pixels. Otherwise zero.
    double seenRadius = 0;
};

/// A measure of a solution's quality.
struct Figure {
    enum class Kind { Error, Similarity, Misclassified, Mean, Other };
    /// Studies and JSON know a figure by these.
    friend std::vector<std::string> wordsOf(Kind /*any*/) { return {"L2 error", "SSIM", "Misclassified", "Mean"}; }

    static Figure of(Kind kind, std::string channel, double value) {
        return {wordOf(kind), std::move(channel), value, kind};
    }

    std::string name;
    std::string channel;
    double value = 0;
    Kind kind = Kind::Other;

    bool operator==(const Figure&) const = default;
};

/// What there is to see at one point.
struct Snapshot {
    std::vector<Field> fields;
    std::vector<Figure> figures;

    bool operator==(const Snapshot&) const = default;
};

/// A weight of a penalty, and the misfit of its image on views that it was not made from.
struct WeightTrial {
    double weight = 0;
    double misfit = 0;

    bool operator==(const WeightTrial&) const = default;
};

/// The dual side of a model's solution, or the proof that it has none.
struct Duals {
    enum class Kind {
        /// Of each row and each variable: how fast the optimum changes with the bound that holds it.
        Multipliers,
        /// Weights of the rows, whose sum no point within the bounds can meet.
        Infeasibility,
        /// A direction of the variables along which the objective improves for ever.
        Ray
    };
    friend std::vector<std::string> wordsOf(Kind /*any*/) { return {"multiplier", "certificate", "ray"}; }

    Kind kind = Kind::Multipliers;
    std::vector<std::string> rowNames{};
    /// Either is empty where the kind has none.
    Vector ofRows{};
    Vector ofVariables{};

    struct Entry {
        std::string name;
        double value;
        std::string kind;
    };
    /// The rows come first.
    std::size_t size() const { return ofRows.size() + ofVariables.size(); }
    Entry at(std::size_t entry, const std::vector<std::string>& variableNames) const {
        if (entry < ofRows.size()) return {rowNames.at(entry), ofRows[entry], wordOf(kind)};
        entry -= ofRows.size();
        return {entry < variableNames.size() ? variableNames[entry] : "x" + std::to_string(entry + 1),
                ofVariables.at(entry), kind == Kind::Multipliers ? "reduced_cost" : wordOf(kind)};
    }

    bool operator==(const Duals&) const = default;
};

/// What only a run's last point shows.
struct Remarks {
    std::vector<Notice> notices{};
    std::vector<Doubt> doubts{};
};

struct Description {
    std::string title;
    std::vector<Notice> notices{};
    /// Only where the user named the variables.
    std::vector<std::string> variableNames{};
    /// Of pixel sizes; empty if unknown.
    std::string lengthUnit{};
    /// Whether another seed gives another problem.
    bool isRandom = false;
    std::vector<Doubt> doubts{};
    /// What the weight was chosen from, in rising order; empty unless it was left to the program.
    std::vector<WeightTrial> weightCurve{};
    /// What --mend auto tried, in that order.
    std::vector<Remedy> remedies{};

    void add(const Remarks& remarks) {
        notices.insert(notices.end(), remarks.notices.begin(), remarks.notices.end());
        doubts.insert(doubts.end(), remarks.doubts.begin(), remarks.doubts.end());
    }
    bool hasTwoVariables() const { return variableNames.size() == 2; }
    bool operator==(const Description&) const = default;
};

}  // namespace ipmscope
