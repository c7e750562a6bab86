#include "core/problems/tomography/projection.hpp"

#include "core/problems/tomography/preconditioners/coarse_space.hpp"

namespace ipmscope {

std::shared_ptr<const Projection> Projection::of(const Geometry& geometry, const Grid& grid,
                                                 std::size_t materials) {
    static std::mutex mutex;
    static std::vector<std::weak_ptr<const Projection>> known;
    {
        const std::scoped_lock lock(mutex);
        std::erase_if(known, [](const auto& each) { return each.expired(); });
        for (const auto& each : known) {
            auto kept = each.lock();
            if (kept && kept->geometry_ == geometry && kept->grid_ == grid && kept->materials_ == materials)
                return kept;
        }
    }
    auto made = std::make_shared<const Projection>(geometry, grid, materials);
    const std::scoped_lock lock(mutex);
    known.emplace_back(made);
    return made;
}

Projection::Projection(Geometry geometry, const Grid& grid, std::size_t materials)
    : geometry_(std::move(geometry)),
      grid_(grid),
      materials_(materials),
      projector_(geometry_, grid_, materials),
      nu_(projector_.meanDiagonal()) {
    for (const double chord : projector_.chords()) {
        flatGain_ += chord * chord / static_cast<double>(grid_.pixels());
        meanChord_ += chord / static_cast<double>(geometry_.rays());
    }
}

const Vector& Projection::coarseGram(const std::stop_token& stop) const {
    return coarseGram_.get([&] { return CoarseSpace(geometry_, grid_).projectedGram(stop); });
}

}  // namespace ipmscope
