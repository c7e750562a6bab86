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

}  // namespace ipmscope
