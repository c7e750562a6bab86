#include "core/problems/tomography/projection.hpp"

#include "core/problems/tomography/preconditioners/coarse_space.hpp"

namespace ipmscope {

std::unique_ptr<RayTransform> makeRayTransform(const TomographyData& data) {
    if (data.projector) return makeSuppliedTransform(data.projector, data.C.materials());
    return std::make_unique<Projector>(data.geometry, data.grid, data.C.materials());
}

std::shared_ptr<const Projection> Projection::of(const TomographyData& data) {
    static std::mutex mutex;
    static std::vector<std::weak_ptr<const Projection>> known;
    {
        const std::scoped_lock lock(mutex);
        std::erase_if(known, [](const auto& each) { return each.expired(); });
        for (const auto& each : known) {
            auto kept = each.lock();
            if (kept && kept->geometry_ == data.geometry && kept->grid_ == data.grid &&
                kept->materials_ == data.C.materials() && kept->supplied_ == data.projector)
                return kept;
        }
    }
    auto made = std::make_shared<const Projection>(data);
    const std::scoped_lock lock(mutex);
    known.emplace_back(made);
    return made;
}

Projection::Projection(const TomographyData& data)
    : geometry_(data.geometry),
      grid_(data.grid),
      materials_(data.C.materials()),
      supplied_(data.projector),
      R_(makeRayTransform(data)),
      nu_(R_->meanDiagonal()) {
    for (const double chord : R_->chords()) {
        flatGain_ += chord * chord / static_cast<double>(grid_.pixels());
        meanChord_ += chord / static_cast<double>(geometry_.rays());
    }
}

const Vector& Projection::coarseGram(const std::stop_token& stop) const {
    return coarseGram_.get([&] {
        Vector gram = CoarseSpace(geometry_, grid_).projectedGram(stop);
        // The guessed geometry serves a preconditioner, once its flat mode has the true size.
        if (supplied_) scale(flatGain_ / gram.front(), gram);
        return gram;
    });
}

}  // namespace ipmscope
