#include "core/linalg/grid/dissection.hpp"

#include <algorithm>

#include "core/linalg/grid/differences.hpp"

namespace ipmscope {
namespace {

struct Box {
    std::size_t top, left, bottom, right;

    std::size_t area() const { return (bottom - top) * (right - left); }
};

class Dissector {
public:
    Dissector(Dissection& result, const Differences& G) : result_(result), G_(G), rank_(G.columns()) {}

    /// The box's pixels take the ranks from `first` on. `outer` is the ranks of the parent's front.
    void cut(const Box& box, std::size_t first, std::size_t parent, const std::vector<std::uint32_t>& outer) {
        if (box.area() == 0) return;
        const auto [before, line, after] = divide(box);
        const std::size_t index = result_.fronts.size();
        Dissection::Front front{.pivots = pixelsIn(line),
                                .firstPivot = first + pixelsIn(before) + pixelsIn(after),
                                .firstPlace = result_.places.size(),
                                .firstLink = result_.links.size(),
                                .parent = parent,
                                .depth = index == 0 ? 0 : result_.fronts[parent].depth + 1};
        const std::vector<std::uint32_t> ranks = rankFront(box, line, front.firstPivot);
        front.size = ranks.size();
        for (std::size_t k = front.pivots; k < front.size; ++k) result_.places.push_back(placeIn(outer, ranks[k]));
        for (std::size_t k = 0; k < front.pivots; ++k) link(result_.order[front.firstPivot + k], ranks);
        front.endLink = result_.links.size();
        result_.fronts.push_back(front);

        cut(before, first, index, ranks);
        cut(after, first + pixelsIn(before), index, ranks);
        result_.fronts[index].end = result_.fronts.size();
    }

private:
    std::size_t pixelsIn(const Box& box) const { return G_.images() * box.area(); }

    std::array<Box, 3> divide(const Box& box) const {
        // Smaller leaves have fewer entries, but cost more in their handling.
        constexpr std::size_t largestLeaf = 12;
        const auto [top, left, bottom, right] = box;
        if (pixelsIn(box) <= largestLeaf) return {Box{}, box, Box{}};
        if (bottom - top >= right - left) {
            const std::size_t row = (top + bottom) / 2;
            return {{{top, left, row, right}, {row, left, row + 1, right}, {row + 1, left, bottom, right}}};
        }
        const std::size_t column = (left + right) / 2;
        return {{{top, left, bottom, column}, {top, column, bottom, column + 1}, {top, column + 1, bottom, right}}};
    }

    static std::uint16_t placeIn(const std::vector<std::uint32_t>& ranks, std::uint32_t rank) {
        return static_cast<std::uint16_t>(std::ranges::lower_bound(ranks, rank) - ranks.begin());
    }

    template <class Visit>
    void forEachPixel(const Box& box, const Visit& visit) const {
        for (std::size_t i = box.top; i < std::min(box.bottom, G_.level()); ++i) {
            for (std::size_t j = box.left; j < std::min(box.right, G_.level()); ++j) {
                for (std::size_t layer = 0; layer < G_.images(); ++layer)
                    visit((layer * G_.level() + i) * G_.level() + j);
            }
        }
    }

    std::vector<std::uint32_t> rankFront(const Box& box, const Box& line, std::size_t firstPivot) {
        std::vector<std::uint32_t> ranks;
        forEachPixel(line, [&](std::size_t pixel) {
            rank_[pixel] = static_cast<std::uint32_t>(firstPivot + ranks.size());
            result_.order[rank_[pixel]] = static_cast<std::uint32_t>(pixel);
            ranks.push_back(rank_[pixel]);
        });
        const auto add = [&](std::size_t pixel) { ranks.push_back(rank_[pixel]); };
        const std::size_t left = std::max<std::size_t>(box.left, 1) - 1;
        if (box.top > 0) forEachPixel({box.top - 1, left, box.top, box.right + 1}, add);
        if (box.left > 0) forEachPixel({box.top, left, box.bottom, box.left}, add);
        forEachPixel({box.top, box.right, box.bottom, box.right + 1}, add);
        forEachPixel({box.bottom, left, box.bottom + 1, box.right + 1}, add);
        std::ranges::sort(ranks);
        return ranks;
    }

    /// Pixels inside the two halves have no rank yet, and so count as earlier, which they will be.
    void link(std::size_t pixel, const std::vector<std::uint32_t>& ranks) {
        const auto follow = [&](const Differences::Run& run, std::size_t here, std::size_t there) {
            const std::size_t k = pixel - here;
            if (pixel < here || k >= run.count || rank_[there + k] <= rank_[pixel]) return;
            result_.links.push_back({static_cast<std::uint32_t>(run.edge + k), placeIn(ranks, rank_[there + k]),
                                     static_cast<std::uint16_t>(rank_[pixel] - ranks.front())});
        };
        if (const std::size_t pixels = G_.level() * G_.level(); G_.images() == 2)
            follow({G_.rows(), 0, pixels, pixels, 1}, 0, pixels);
        const std::size_t row = pixel / G_.level();
        for (std::size_t line = std::max<std::size_t>(row, 1) - 1; line <= row; ++line) {
            for (const Differences::Run& run : G_.runsFrom(line)) {
                follow(run, run.from, run.to);
                follow(run, run.to, run.from);
            }
        }
    }

    Dissection& result_;
    Differences G_;
    std::vector<std::uint32_t> rank_;
};

}  // namespace

Dissection::Dissection(std::size_t level, std::size_t layers) : order(layers * level * level) {
    Dissector(*this, Differences(level, layers)).cut({0, 0, level, level}, 0, 0, {});
}

}  // namespace ipmscope
