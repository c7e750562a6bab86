#include "core/study/runs/mechanism/spectrum.hpp"

#include <algorithm>
#include <cmath>

namespace ipmscope {
namespace {

History estimatedPart(History records) {
    const auto hasEstimate = [](const InnerRecord& record) { return record.lanczosAlpha && record.ritzMin; };
    return {records.begin(), std::ranges::partition_point(records, hasEstimate)};
}

}  // namespace

LanczosMatrix lanczosMatrixOf(History records) {
    LanczosMatrix T;
    for (const InnerRecord& record : estimatedPart(records))
        T.add({record.lanczosAlpha.value_or(0), record.lanczosBeta.value_or(0), record.lanczosNextBeta});
    return T;
}

std::optional<double> Spectrum::kappa() const {
    if (!negative && !positive) return std::nullopt;
    const double most = std::max(negative ? -negative->least : 0, positive ? positive->most : 0);
    return most / std::min(negative ? -negative->most : most, positive ? positive->least : most);
}

Spectrum spectrumOf(History records) {
    records = estimatedPart(records);
    if (records.empty()) return {};
    const Interval ends{*records.back().ritzMin, records.back().ritzMax.value_or(*records.back().ritzMin)};
    if (!records.back().lanczosNextBeta) return {std::nullopt, ends};
    // Until a side has two values, its harmonic one lies further out than its Ritz value. Both are within the hull.
    const auto [below, above] = lanczosMatrixOf(records).gap();
    Spectrum spectrum;
    if (below) spectrum.negative = {ends.least, std::max(ends.least, *below)};
    if (above) spectrum.positive = {std::min(ends.most, *above), ends.most};
    return spectrum;
}

bool hasKappaSettled(History records) {
    constexpr double exactResidual = 1e-12;
    constexpr double mostGrowth = 1.1;
    records = estimatedPart(records);
    const std::optional<double> kappa = spectrumOf(records).kappa();
    if (!kappa) return false;
    // Only a spectrum that is all but one or two points lets two iterations gain so many digits.
    constexpr double ofTwoIterations = 1e-6;
    if (records.back()[Quantity::Residual].value_or(1) < (records.size() > 2 ? exactResidual : ofTwoIterations))
        return true;
    const std::size_t late = std::min(records.size(), std::max<std::size_t>(2, records.size() / 4));
    const std::optional<double> earlier = spectrumOf(records.first(records.size() - late)).kappa();
    return earlier && *kappa < mostGrowth * *earlier;
}

}  // namespace ipmscope
