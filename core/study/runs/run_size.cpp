#include "core/study/runs/run_size.hpp"

#include <set>

namespace ipmscope {
namespace {

template <class Item>
std::size_t heldBy(const std::vector<Item>& items) {
    return items.capacity() * sizeof(Item);
}

std::size_t heldBy(const SharedFields& fields) {
    if (!fields) return 0;
    std::size_t bytes = heldBy(*fields);
    for (const Field& field : *fields) bytes += heldBy(field.values);
    return bytes;
}

std::size_t heldBy(const Dataset& data) {
    std::size_t bytes = 0;
    for (const auto& [name, array] : data.arrays) bytes += heldBy(array.values);
    for (const auto& [name, matrix] : data.sparse) bytes += heldBy(matrix.entries);
    for (const auto& [name, lines] : data.texts) {
        for (const std::string& line : lines) bytes += sizeof(std::string) + line.size();
    }
    return bytes;
}

}  // namespace

std::size_t bytesOf(const Run& run) {
    std::size_t bytes = sizeof(Run) + heldBy(run.outers) + heldBy(run.solves) + heldBy(run.findings);
    for (const std::vector<Figure>& figures : run.quality) bytes += heldBy(figures);
    for (const SolveTrace& solve : run.solves) bytes += heldBy(solve.records);
    for (const auto& [outer, frame] : run.frames) bytes += heldBy(frame);
    for (const auto& [outer, checkpoint] : run.checkpoints) {
        const Point& point = checkpoint->point;
        bytes += (point.x.size() + point.y.size() + point.t.size() + point.s.size()) * sizeof(double);
    }
    return bytes + (run.solution ? heldBy(run.solution->values) : 0);
}

std::size_t bytesOfAll(std::span<const Run* const> runs) {
    std::set<const void*> counted{nullptr};
    std::size_t bytes = 0;
    for (const Run* run : runs) {
        bytes += bytesOf(*run);
        if (counted.insert(run->references.get()).second) bytes += heldBy(run->references);
        if (counted.insert(run->setup.data.get()).second) bytes += heldBy(*run->setup.data);
    }
    return bytes;
}

}  // namespace ipmscope
