#include "core/problems/tomography/projector/ray_packets.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace ipmscope {
namespace {

/// A ray as position = offset + slope·line, in pixels from the centre, reflected so that both are positive.
struct Crossing {
    double offset;
    double slope;
    /// Rounded, to bring together what differs by rounding alone.
    std::pair<std::int64_t, std::int64_t> key;
    std::uint32_t ray;
    unsigned flip;  ///< the reflection that gives the ray back
};

std::vector<Crossing> sortedCrossings(const Geometry& geometry, const Grid& grid, bool byColumns) {
    std::vector<Crossing> crossings;
    const double reach = (static_cast<double>(grid.level) + 1) / 2;
    for (std::uint32_t index = 0; index < geometry.rays(); ++index) {
        const Ray ray = geometry.ray(index);
        if (byColumns != (std::abs(ray.dx) > std::abs(ray.dy))) continue;
        const double slope = byColumns ? -ray.dy / ray.dx : -ray.dx / ray.dy;
        const double offset = (byColumns ? -ray.y - slope * ray.x : ray.x + slope * ray.y) / grid.pixelSize;
        if (!(std::abs(offset) < reach * (1 + std::abs(slope)))) continue;
        const unsigned flip =
            (offset < 0 ? flipAlongLines : 0) | ((slope < 0) != (offset < 0) ? flipAcrossLines : 0);
        const std::pair<std::int64_t, std::int64_t> key{std::llround(std::abs(slope) * 0x1p38),
                                                        std::llround(std::abs(offset) * 0x1p30)};
        crossings.push_back({std::abs(offset), std::abs(slope), key, index, flip});
    }
    std::ranges::stable_sort(crossings, {}, &Crossing::key);
    return crossings;
}

/// Calls `take(crossing, flip, members)` for each packet that `flips` allow; `flip` turns the crossing into its
/// track.
template <class Take>
void forEachPacket(const std::vector<Crossing>& crossings, const std::vector<unsigned>& flips, const Take& take) {
    std::array<RayPackets::Members, 4> open{};
    const auto close = [&](const Crossing& crossing, unsigned base) {
        if (std::ranges::min(open.at(base).rays) != RayPackets::noRay)
            take(crossing, base, std::exchange(open.at(base), {}));
    };
    for (std::size_t i = 0; i < crossings.size(); ++i) {
        const Crossing& crossing = crossings[i];
        const auto lane = std::ranges::min_element(flips, {}, [&](unsigned flip) { return crossing.flip ^ flip; });
        const unsigned base = crossing.flip ^ *lane;
        std::uint32_t& slot = open.at(base).rays.at(static_cast<std::size_t>(lane - flips.begin()));
        if (slot != RayPackets::noRay) close(crossing, base);  // the same ray was measured twice
        slot = crossing.ray;
        if (i + 1 < crossings.size() && crossings[i + 1].key == crossing.key) continue;
        for (unsigned each = 0; each < open.size(); ++each) close(crossing, each);
    }
}

std::vector<unsigned> cheapestFlips(const std::vector<Crossing>& crossings, std::size_t level,
                                    std::size_t channels) {
    constexpr unsigned both = flipAlongLines | flipAcrossLines;
    const std::array<std::vector<unsigned>, 5> groups{
        {{0}, {0, flipAlongLines}, {0, flipAcrossLines}, {0, both}, {0, flipAlongLines, flipAcrossLines, both}}};
    // The relative time of a sample with 1, 2, 4 and 8 lanes; each lane also has to be copied for each pixel, or
    // for half of them.
    constexpr std::array sampleCost{1.0, 1.1, 1.2, 1.5};
    return std::ranges::min(groups, {}, [&](const std::vector<unsigned>& flips) {
        double packets = 0;
        forEachPacket(crossings, flips, [&](const auto&...) { ++packets; });
        const std::size_t lanes = flips.size() * channels;
        return packets * sampleCost.at(static_cast<std::size_t>(std::countr_zero(lanes))) +
               (foldOf(flips) != 0 ? 0.25 : 0.5) * static_cast<double>(lanes * level);
    });
}

Track trackOf(const Crossing& crossing, unsigned flip, std::size_t level) {
    const double along = (flip & flipAlongLines) != 0 ? -1 : 1;
    const double slope = crossing.slope * along * ((flip & flipAcrossLines) != 0 ? -1 : 1);
    const double centre = (static_cast<double>(level) - 1) / 2;
    Track track{std::llround((along * crossing.offset - slope * centre + centre + 1) / fractionUnit),
                std::llround(slope / fractionUnit), 0, static_cast<std::int32_t>(level)};
    const auto isInside = [&](std::int32_t line) {
        const std::int64_t position = track.start + line * track.step;
        return position >= 0 && (position >> fractionBits) <= static_cast<std::int64_t>(level);
    };
    while (track.firstLine < track.endLine && !isInside(track.firstLine)) ++track.firstLine;
    while (track.firstLine < track.endLine && !isInside(track.endLine - 1)) --track.endLine;
    return track;
}

}  // namespace

std::array<RayPackets, 2> packRays(const Geometry& geometry, const Grid& grid, std::size_t channels) {
    std::array<RayPackets, 2> result;
    for (std::size_t side = 0; side < 2; ++side) {
        RayPackets& packets = result.at(side);
        packets.linesAreColumns = side == 1;
        // These lists are the peak of a large scan's memory, so each lives no longer than it must.
        std::vector<Crossing> crossings = sortedCrossings(geometry, grid, packets.linesAreColumns);
        packets.flips = cheapestFlips(crossings, grid.level, channels);

        std::vector<std::pair<Track, RayPackets::Members>> found;
        forEachPacket(crossings, packets.flips,
                      [&](const Crossing& crossing, unsigned flip, RayPackets::Members members) {
                          members.length = grid.pixelSize * std::hypot(1.0, crossing.slope);
                          found.emplace_back(trackOf(crossing, flip, grid.level), members);
                      });
        crossings = std::vector<Crossing>();
        // In the detector's order, neighbouring tracks read neighbouring pixels.
        std::ranges::stable_sort(found, {}, [](const auto& packet) { return packet.second.rays.front(); });
        packets.tracks.reserve(found.size());
        packets.members.reserve(found.size());
        for (const auto& [track, members] : found) {
            packets.tracks.push_back(track);
            packets.members.push_back(members);
        }
    }
    return result;
}

}  // namespace ipmscope
