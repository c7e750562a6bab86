#include "core/io/table/verdict.hpp"

#include <cmath>

#include "core/io/table/series.hpp"

namespace ipmscope::table {
namespace {

/// Beside large data, labels do not jump. But no measurement rises this evenly for long, least of all alone.
bool isRulerBesideData(const Edge& edge) {
    constexpr std::size_t beyondChance = 8;
    return edge.values().size() >= beyondChance && isEvenlySpaced(edge.values()) && !isAxis(edge.nextLine());
}

}  // namespace

Verdict judgeInSinogram(const Edge& edge, std::size_t angles) {
    const Series values = edge.values();
    if (values.size() < 3) return Verdict::Data;
    const bool even = isEvenlySpaced(values);
    if (angles > 0 && values.size() != angles) {
        if (edge.lines() == angles) return Verdict::Data;
        if (edge.lines() == angles + 1 && even) return Verdict::Labels;
    }
    if (!edge.jumps() && !isRulerBesideData(edge)) return Verdict::Data;
    if (isCount(values)) return Verdict::Labels;
    const bool apart = edge.standsApart();
    if (!isAxis(values)) return apart ? Verdict::Doubtful : Verdict::Data;
    const double span = std::abs(values.back() - values.front());
    const bool likeAngles = (even && !unitOfTurn(values).empty()) || (apart && span >= 90 && span <= 360);
    if (likeAngles) return edge.isRow() ? Verdict::Labels : Verdict::Angles;
    const bool centred = values.front() * values.back() < 0 &&
                         std::abs(values.front() + values.back()) < 1.5 * std::abs(values[1] - values[0]);
    return even && (apart || centred) ? Verdict::Labels : Verdict::Doubtful;
}

Verdict judgeInMatrix(const Edge& edge, bool writtenAsIndex) {
    const Series values = edge.values();
    if (values.size() < 3) return Verdict::Data;
    if (!isCount(values)) return writtenAsIndex && isAxis(values) ? Verdict::Doubtful : Verdict::Data;
    if (!writtenAsIndex) return Verdict::Doubtful;
    return values.front() == 0 ? Verdict::Labels : Verdict::Ambiguous;
}

}  // namespace ipmscope::table
