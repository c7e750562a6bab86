#include "core/problems/tomography/projector/projector.hpp"

#include <cmath>
#include <memory>
#include <numeric>

#include "core/linalg/parallel.hpp"

namespace ipmscope {
namespace {

constexpr std::size_t cacheLine = 64;

template <class Real>
std::size_t bandHeight(std::size_t level, std::size_t lanes) {
    constexpr std::size_t bytesInCache = 560'000;
    const std::size_t fitting = bytesInCache / (level * strideOf<Real>(lanes) * sizeof(Real)) / 8 * 8;
    // Entering a band costs a track as much as ten samples. A position must be able to count a band's pixels.
    const std::size_t countable = (std::size_t{1} << (64 - fractionBits)) / (level + 2);
    return std::min(countable, std::clamp<std::size_t>(fitting, 8, std::is_same_v<Real, float> ? 64 : 32));
}

/// More rays pass through the middle lines than the outer ones, so neighbouring tasks take one share of each kind.
template <class Work>
void forEachShare(std::size_t shares, const Work& work) {
    forTasks(shares, [&](std::size_t task) { work(task % 2 == 0 ? task / 2 : shares - 1 - task / 2); });
}

/// Brings any numbers within a float's range.
double unitOf(ConstSpan values) {
    const double size = norm(values);
    return std::isnormal(size) ? size : 1;
}

/// Calls `move(number in the band, number in the images)` for every lane of every pixel of a band. Prefetching and
/// vector transposes make it no quicker.
template <std::size_t lanes, class Real, class Number, class Move>
void pairLanes(const Band<Real>& band, const RayPackets& packets, std::size_t level, Number* images,
               const Move& move) {
    const auto side = static_cast<std::ptrdiff_t>(level);
    const std::size_t channels = lanes / packets.flips.size();
    std::array<Number*, lanes> origin{};
    std::array<std::ptrdiff_t, lanes> across{};
    std::array<std::ptrdiff_t, lanes> along{};
    for (std::size_t lane = 0; lane < lanes; ++lane) {
        const unsigned flip = packets.flips[lane / channels];
        across[lane] = (packets.linesAreColumns ? 1 : side) * ((flip & flipAcrossLines) != 0 ? -1 : 1);
        along[lane] = (packets.linesAreColumns ? side : 1) * ((flip & flipAlongLines) != 0 ? -1 : 1);
        origin[lane] =
            images + lane % channels * level * level -
            (side - 1) * (std::min<std::ptrdiff_t>(across[lane], 0) + std::min<std::ptrdiff_t>(along[lane], 0));
    }
    const auto lineLength = static_cast<std::ptrdiff_t>(band.lineLength);
    const auto pixelLength = static_cast<std::ptrdiff_t>(strideOf<Real>(lanes));
    // The inner loop always runs along the image's rows, as its columns would evict one another from the cache.
    const auto moveRun = [&](std::ptrdiff_t line, std::ptrdiff_t position, std::ptrdiff_t count,
                             std::ptrdiff_t stepLength, const auto& steps) {
        Real* first = band.pixels + (line - band.firstLine) * lineLength + (position + 1) * pixelLength;
        std::array<Number*, lanes> from{};
        for (std::size_t lane = 0; lane < lanes; ++lane)
            from[lane] = origin[lane] + line * across[lane] + position * along[lane];
        for (std::ptrdiff_t i = 0; i < count; ++i, first += stepLength) {
            for (std::size_t lane = 0; lane < lanes; ++lane) move(first[lane], from[lane][i * steps[lane]]);
        }
    };
    if (packets.linesAreColumns) {
        for (std::ptrdiff_t position = 0; position < side; ++position) {
            moveRun(band.firstLine, position, band.endLine - band.firstLine, lineLength, across);
        }
    } else {
        for (std::ptrdiff_t line = band.firstLine; line < band.endLine; ++line)
            moveRun(line, 0, side, pixelLength, along);
    }
}

template <class Real, class Number, class Move>
void pairPixels(const Band<Real>& band, const RayPackets& packets, std::size_t level, Number* images,
                const Move& move) {
    switch (band.lanes) {
    case 1: return pairLanes<1>(band, packets, level, images, move);
    case 2: return pairLanes<2>(band, packets, level, images, move);
    case 4: return pairLanes<4>(band, packets, level, images, move);
    default: return pairLanes<8>(band, packets, level, images, move);
    }
}

template <class Real>
void clearLineEnds(const Band<Real>& band) {
    const std::size_t stride = strideOf<Real>(band.lanes);
    for (std::size_t line = 0; line < band.lines(); ++line) {
        std::fill_n(band.pixels + line * band.lineLength, stride, Real());
        std::fill_n(band.pixels + (line + 1) * band.lineLength - stride, stride, Real());
    }
}

}  // namespace

Projector::Projector(const Geometry& geometry, const Grid& grid, std::size_t channels)
    : level_(grid.level),
      pixelSize_(grid.pixelSize),
      rays_(geometry.rays()),
      channels_(channels),
      packets_(packRays(geometry, grid, channels)) {
    for (const RayPackets& packets : packets_) {
        for (const Track& track : packets.tracks)
            samples_ += static_cast<std::size_t>(track.endLine - track.firstLine);
    }
    constexpr std::size_t worthSharing = 500'000;
    if (samples_ >= worthSharing) shares_ = std::clamp<std::size_t>(level_ / 128 * 2, 2, 8);
}

template <class Real>
std::vector<Projector::Workspace<Real>>& Projector::workspaces() const {
    auto& all = std::get<std::vector<Workspace<Real>>>(workspaces_);
    if (!all.empty()) return all;
    std::size_t bandSize = 0;
    std::size_t sumsSize = 0;
    for (const RayPackets& packets : packets_) {
        const std::size_t lanes = lanesOf(packets);
        bandSize = std::max(bandSize, bandHeight<Real>(level_, lanes) * (level_ + 2) * strideOf<Real>(lanes));
        sumsSize = std::max(sumsSize, packets.tracks.size() * lanes);
    }
    all.resize(shares_);
    for (Workspace<Real>& each : all) each = {std::vector<Real>(bandSize + cacheLine), std::vector<Real>(sumsSize)};
    return all;
}

template <class Real, class Visit>
void Projector::forEachBand(const RayPackets& packets, std::size_t share, const Visit& visit) const {
    const std::size_t lanes = lanesOf(packets);
    void* pixels = workspaces<Real>()[share].band.data();
    std::size_t room = 2 * cacheLine;
    std::align(cacheLine, 1, pixels, room);
    const unsigned fold = foldOf(packets.flips);
    const auto visitLines = [&](std::size_t first, std::size_t end) {
        if (first == end) return;
        visit(Band<Real>{static_cast<Real*>(pixels), lanes, (level_ + 2) * strideOf<Real>(lanes),
                         static_cast<std::int32_t>(first), static_cast<std::int32_t>(end),
                         static_cast<std::int32_t>(level_), fold});
    };
    // A share holds the mirror image of each of its lines, so that no two tasks write to one pixel.
    const std::size_t half = (level_ + 1) / 2;
    const std::size_t height = bandHeight<Real>(level_, lanes);
    const std::size_t shareEnd = half * (share + 1) / shares_;
    for (std::size_t first = half * share / shares_; first < shareEnd; first += height) {
        const std::size_t end = std::min(shareEnd, first + height);
        visitLines(first, end);
        if (fold == 0) visitLines(std::max(half, level_ - end), level_ - first);
    }
}

template <class Visit>
void Projector::forEachLane(const RayPackets& packets, const Visit& visit) const {
    const std::size_t tasks = shares_;
    forTasks(tasks, [&](std::size_t task) {
        const std::size_t count = packets.members.size();
        for (std::size_t track = count * task / tasks; track < count * (task + 1) / tasks; ++track) {
            const RayPackets::Members& members = packets.members[track];
            for (std::size_t flip = 0; flip < packets.flips.size(); ++flip) {
                const std::uint32_t ray = members.rays[flip];
                for (std::size_t channel = 0; channel < channels_ && ray != RayPackets::noRay; ++channel) {
                    visit((track * packets.flips.size() + flip) * channels_ + channel, channel * rays_ + ray,
                          members.length);
                }
            }
        }
    });
}

template <class Real>
void Projector::project(ConstSpan images, Span sinograms, double unit) const {
    std::vector<Workspace<Real>>& all = workspaces<Real>();
    const auto pack = [factor = 1 / unit](Real& lane, double pixel) { lane = static_cast<Real>(factor * pixel); };
    fill(sinograms, 0);
    for (const RayPackets& packets : packets_) {
        if (packets.tracks.empty()) continue;
        forEachShare(shares_, [&](std::size_t share) {
            std::ranges::fill(all[share].sums, Real());
            forEachBand<Real>(packets, share, [&](const Band<Real>& band) {
                clearLineEnds(band);
                pairPixels(band, packets, level_, images.data(), pack);
                projectBand(packets.tracks, band, all[share].sums.data());
            });
        });
        forEachLane(packets, [&](std::size_t lane, std::size_t ray, double length) {
            double sum = 0;
            for (const Workspace<Real>& workspace : all) sum += workspace.sums[lane];
            sinograms[ray] = length * unit * sum;
        });
    }
}

template <class Real>
void Projector::backproject(ConstSpan sinograms, Span images, double unit) const {
    std::vector<Real>& values = workspaces<Real>().front().sums;
    const auto unpack = [unit](Real lane, double& pixel) { pixel += unit * lane; };
    for (const RayPackets& packets : packets_) {
        if (packets.tracks.empty()) continue;
        std::ranges::fill(values, Real());
        forEachLane(packets, [&, factor = 1 / unit](std::size_t lane, std::size_t ray, double length) {
            values[lane] = static_cast<Real>(length * factor * sinograms[ray]);
        });
        forEachShare(shares_, [&](std::size_t share) {
            forEachBand<Real>(packets, share, [&](const Band<Real>& band) {
                std::fill_n(band.pixels, band.lines() * band.lineLength, Real());
                backprojectBand(packets.tracks, band, values.data());
                pairPixels(band, packets, level_, images.data(), unpack);
            });
        });
    }
}

void Projector::apply(ConstSpan images, Span sinograms) const {
    project<double>(images, sinograms, 1);
}

void Projector::applyAdjoint(ConstSpan sinograms, Span images) const {
    fill(images, 0);
    addAdjoint(sinograms, images);
}

void Projector::addAdjoint(ConstSpan sinograms, Span images) const {
    backproject<double>(sinograms, images, 1);
}

void Projector::applyInSingle(ConstSpan images, Span sinograms) const {
    project<float>(images, sinograms, unitOf(images));
}

void Projector::addAdjointInSingle(ConstSpan sinograms, Span images) const {
    backproject<float>(sinograms, images, unitOf(sinograms) * pixelSize_);
}

Vector Projector::chords() const {
    Vector chords(rays_);
    for (const RayPackets& packets : packets_) {
        for (std::size_t k = 0; k < packets.tracks.size(); ++k) {
            for (const std::uint32_t ray : packets.members[k].rays) {
                if (ray != RayPackets::noRay)
                    chords[ray] =
                        packets.members[k].length * (packets.tracks[k].endLine - packets.tracks[k].firstLine);
            }
        }
    }
    return chords;
}

double Projector::meanDiagonal() const {
    double total = 0;
    for (const RayPackets& packets : packets_) {
        Vector ofTracks(packets.tracks.size());
        const auto addUp = [&](std::size_t k) {
            const Track& track = packets.tracks[k];
            double squares = 0;
            for (std::int32_t line = track.firstLine; line < track.endLine; ++line) {
                const std::int64_t position = track.start + line * track.step;
                const auto left = static_cast<std::size_t>(position >> fractionBits);
                const double right = static_cast<double>(position & fractionMask) * fractionUnit;
                squares += (left > 0 ? (1 - right) * (1 - right) : 0) + (left < level_ ? right * right : 0);
            }
            const auto& [rays, length] = packets.members[k];
            ofTracks[k] =
                squares * length * length * static_cast<double>(4 - std::ranges::count(rays, RayPackets::noRay));
        };
        forTasks(ofTracks.size(), addUp, shares_ > 1);
        total = std::accumulate(ofTracks.begin(), ofTracks.end(), total);
    }
    return total / static_cast<double>(level_ * level_);
}

}  // namespace ipmscope
