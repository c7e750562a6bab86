#include "core/problems/tomography/material_doubts.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/problems/tomography/data_term.hpp"
#include "core/problems/tomography/scan/robust.hpp"

namespace ipmscope {
namespace {

/// Only a simulated scan has a truth, and its attenuations are right by construction.
bool hasMeasuredMaterials(const TomographyData& data) {
    return data.C.materials() == 2 && data.truth.empty();
}

ConstSpan channelOf(ConstSpan both, std::size_t channel) {
    return both.subspan(channel * both.size() / 2, both.size() / 2);
}

/// The share of the data that lies, beyond its noise, outside all that non-negative amounts can give.
double shareOutOfReach(const TomographyData& data, const Attenuation& C) {
    const Attenuation inverse = C.inverse();
    Vector amounts = data.w;
    inverse.mix(amounts);
    double squares = 0;
    for (std::size_t m = 0; m < 2; ++m) {
        const double margin = 3 * noiseOf(channelOf(amounts, m), data.geometry.bins);
        const double gain = std::hypot(inverse(m, 0), inverse(m, 1));
        for (const double amount : channelOf(amounts, m))
            squares += std::pow(std::min(0.0, amount + margin) / gain, 2);
    }
    return squares > 0 ? std::sqrt(squares) / norm(data.w) : 0;
}

/// The share of the data that is noise.
double noiseShareOf(const TomographyData& data) {
    const Vector measured = weighed(data, data.w);
    const std::size_t rays = data.geometry.rays();
    double squares = 0;
    for (std::size_t first = 0; first < measured.size(); first += rays)
        squares += static_cast<double>(rays) *
                   std::pow(noiseOf(ConstSpan(measured).subspan(first, rays), data.geometry.bins), 2);
    return squares > 0 ? std::sqrt(squares) / norm(measured) : 0;
}

/// The factor by which an image's projections fall short of a sinogram. Noise in the sinogram does not bias it.
double keptShare(ConstSpan projected, ConstSpan sinogram) {
    const double overlap = dot(projected, sinogram);
    return overlap > 0 ? dot(projected, projected) / overlap : 1;
}

/// The mean of values in which each counts by its own size, so that the air does not.
double usualOf(ConstSpan values) {
    return dot(values, values) / std::accumulate(values.begin(), values.end(), 0.0);
}

/// An image's sum over that of a reference, where the image and its four neighbours hold over half its usual
/// amount.
double shareInside(ConstSpan image, ConstSpan reference, std::size_t level) {
    const double half = usualOf(image) / 2;
    double found = 0;
    double due = 0;
    for (std::size_t j = level; j + level < image.size(); ++j) {
        if (!(std::min({image[j], image[j - 1], image[j + 1], image[j - level], image[j + level]}) > half))
            continue;
        found += image[j];
        due += reference[j];
    }
    return due > 0 ? found / due : 1;
}

bool hasDoubt(const TomographyData& data, std::initializer_list<Doubt::Kind> kinds) {
    return std::ranges::any_of(data.description.doubts,
                               [&](const Doubt& doubt) { return std::ranges::count(kinds, doubt.kind) > 0; });
}

std::optional<Notice> shrunkMaterial(const TomographyData& data, const SolvedImage& image, ConstSpan amounts) {
    constexpr double leastKept = 0.9;
    std::optional<std::pair<double, std::size_t>> worst;
    for (std::size_t m = 0; m < 2; ++m) {
        const ConstSpan sinogram = channelOf(amounts, m);
        // A material that is not there cannot shrink.
        const double mean = meanOf(sinogram);
        if (mean < noiseOf(sinogram, data.geometry.bins) / 10 || mean < 1e-3 * meanOf(channelOf(amounts, 1 - m)))
            continue;
        const std::pair kept(shareInside(channelOf(image.x, m), channelOf(image.backProjected, m), data.grid.level),
                             m);
        if (kept.first < leastKept && (!worst || kept < *worst)) worst = kept;
    }
    if (!worst) return std::nullopt;
    const std::string& name = data.materialNames[worst->second];
    // Rounded, so that the slices of a volume say the same.
    const double percent = 5 * std::round(20 * worst->first);
    return Notice{
        Notice::Kind::ShrunkMaterial,
        fmt::format("The paper's penalty shrinks {} to about {:.0f}% of its amount. For the true amounts, use "
                    "--penalty tv without --rho, --eta or --separation.",
                    name, percent),
        {{"material", name}, {"percent", percent}}};
}

Vector sumOfMaterials(ConstSpan both) {
    Vector sum(both.begin(), both.begin() + std::ssize(both) / 2);
    addScaled(1, channelOf(both, 1), sum);
    return sum;
}

/// For each box of 3 × 3 pixels that the cap holds at 1, the sum of the materials by back-projection.
Vector amountsUnderCap(const SolvedImage& image, std::size_t level) {
    const Vector total = sumOfMaterials(image.x);
    const Vector uncapped = sumOfMaterials(image.backProjected);
    constexpr double full = 0.98;
    Vector amounts;
    for (std::size_t corner = 0; corner + 2 * level + 2 < total.size(); ++corner) {
        double least = 1;
        double mean = 0;
        for (std::size_t k = 0; k < 9; ++k) {
            least = std::min(least, total[corner + k / 3 * level + k % 3]);
            mean += uncapped[corner + k / 3 * level + k % 3] / 9;
        }
        if (least > full) amounts.push_back(std::max(0.0, mean));
    }
    return amounts;
}

std::optional<Doubt> cutOff(const Vector& amountsUnderCap) {
    Vector scatter = amountsUnderCap;
    const double median = medianOf(scatter);
    for (double& amount : scatter) amount -= median;
    constexpr double mostOfMedian = 1.15;
    constexpr double mostOfPeak = 1.3;
    if (median <= mostOfMedian && quantileOf(amountsUnderCap, 0.99) <= mostOfPeak + 3 * deviationOf(scatter))
        return std::nullopt;
    return Doubt{Doubt::Kind::CutOff,
                 "In places the data need far more than x₁ + x₂ = 1, but --fractions on caps the sum at 1. Turn it "
                 "off for a contrast agent, or for anything denser than --attenuation says."};
}

/// `amount` is what the object's pixels hold.
std::optional<Doubt> wrongUnit(const Attenuation& C, double amount) {
    // Units lie a factor of ten apart, and densities and pores explain a few.
    constexpr double widest = 5;
    if (!(amount > widest || amount < 1 / widest) || !std::isfinite(std::log10(amount))) return std::nullopt;
    const double factor = std::pow(10, std::round(std::log10(amount)));
    return Doubt{
        Doubt::Kind::AttenuationUnit,
        fmt::format("The materials add up to about {:g} in the object, where pure ones give 1. The attenuations "
                    "may be in another unit of length than --bin-size.",
                    factor),
        {{"attenuation",
          Attenuation(factor * C(0, 0), factor * C(0, 1), factor * C(1, 0), factor * C(1, 1)).text()}}};
}

std::optional<Doubt> doubtOfAmounts(const TomographyData& data, const SolvedImage& image, ConstSpan sinograms) {
    if (const Vector capped = image.isCapped ? amountsUnderCap(image, data.grid.level) : Vector();
        !capped.empty()) {
        const std::optional<Doubt> doubt = wrongUnit(data.C, usualOf(capped));
        return doubt ? doubt : cutOff(capped);
    }
    // With what a penalty has taken put back.
    return wrongUnit(data.C, usualOf(sumOfMaterials(image.x)) /
                                 keptShare(sumOfMaterials(image.projected), sumOfMaterials(sinograms)));
}

std::optional<Doubt> wrongOrder(const TomographyData& data) {
    // Beam hardening and estimated attenuations leave less.
    constexpr double mostOutOfReach = 0.02;
    const Attenuation& C = data.C;
    const double share = shareOutOfReach(data, C);
    if (!(share > mostOutOfReach)) return std::nullopt;

    const std::array<std::pair<Attenuation, const char*>, 2> orders{
        {{{C(1, 0), C(1, 1), C(0, 0), C(0, 1)}, "The energies seem to be swapped: the order is low, then high."},
         {C.transposed(),
          "The attenuations seem to be in the wrong order: both materials at the low energy come first."}}};
    const std::array shares{shareOutOfReach(data, orders[0].first), shareOutOfReach(data, orders[1].first)};
    if (std::ranges::min(shares) < share / 4) {
        const auto& [other, cause] = orders.at(shares[0] <= shares[1] ? 0 : 1);
        return Doubt{Doubt::Kind::EnergyOrder,
                     fmt::format("{} As given, many rays need a negative amount of a material.", cause),
                     {{"attenuation", other.text()}}};
    }
    constexpr double clearlyOutOfReach = 0.05;
    // A flaw of the scan would explain that too.
    if (share < clearlyOutOfReach || !data.description.doubts.empty()) return std::nullopt;
    return Doubt{
        Doubt::Kind::EnergyOrder,
        "Many rays need a negative amount of a material. Check --attenuation, and the order of the energies."};
}

/// Where the attenuations were only assumed, no other order or unit of them will help.
Doubt unlessAssumed(const TomographyData& data, Doubt doubt) {
    if (std::ranges::count(data.description.notices, Notice::Kind::Materials, &Notice::kind) == 0) return doubt;
    return {doubt.kind,
            "The materials are not PVC and iodine in this unit of length. Give --attenuation, or in the window "
            "mark each pure "
            "material with the Region tool."};
}

}  // namespace

std::optional<Doubt> doubtAboutEnergies(const TomographyData& data) {
    const std::optional<Doubt> doubt = hasMeasuredMaterials(data) ? wrongOrder(data) : std::nullopt;
    // Swapped energies are worth trying with PVC and iodine too.
    return doubt && doubt->remedy == Options() ? unlessAssumed(data, *doubt) : doubt;
}

Remarks remarksOnImage(const TomographyData& data, const SolvedImage& image) {
    using enum Doubt::Kind;
    Remarks remarks;
    if (hasDoubt(data, {EnergyOrder, NoObject})) return remarks;
    const double noise = noiseShareOf(data);
    // Coarse pixels and the paper's penalty leave up to half of the first.
    constexpr double mostBeyondNoise = 0.25;
    constexpr double mostInAll = 0.5;
    constexpr double mostlyNoise = 0.7;
    const double percent = 5 * std::round(20 * image.misfit);
    const bool isBeyondNoise = image.misfit > std::hypot(mostBeyondNoise, noise);
    if (image.misfit > mostInAll && (!isBeyondNoise || noise > mostlyNoise)) {
        remarks.doubts.emplace_back(
            NoObject,
            fmt::format("The image leaves about {:.0f}% of the data unexplained, which is mostly noise.", percent));
        return remarks;
    }

    if (data.C.materials() == 2) {
        Vector amounts = data.w;
        data.C.inverse().mix(amounts);
        if (const auto notice = image.isOfPaper ? shrunkMaterial(data, image, amounts) : std::nullopt)
            remarks.notices.push_back(*notice);
        if (const auto doubt = hasMeasuredMaterials(data) ? doubtOfAmounts(data, image, amounts) : std::nullopt)
            remarks.doubts.push_back(unlessAssumed(data, *doubt));
    }
    // Any other doubt says better why, but for that of too fine a grid.
    const bool isExplained =
        !remarks.doubts.empty() ||
        std::ranges::any_of(data.description.doubts, [](const Doubt& doubt) { return doubt.kind != Level; });
    if (isBeyondNoise && !isExplained) {
        remarks.doubts.emplace_back(LargeMisfit,
                                    fmt::format("The image leaves about {:.0f}% of the data unexplained, more than "
                                                "their noise accounts for. The penalty may be "
                                                "too heavy, or the geometry{} wrong.",
                                                percent, data.C.materials() == 2 ? " or the attenuations" : ""));
    }
    return remarks;
}

}  // namespace ipmscope
