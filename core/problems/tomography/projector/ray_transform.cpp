#include "core/problems/tomography/projector/ray_transform.hpp"

#include "core/linalg/composite.hpp"
#include "core/problems/operators/probes.hpp"

#include <numeric>

namespace ipmscope {
namespace {

class SuppliedTransform final : public RayTransform {
public:
    SuppliedTransform(const OperatorPtr& R, std::size_t channels)
        : R_(R), all_(blockDiagonal(std::vector(channels, R))) {}

    std::size_t rows() const override { return all_->rows(); }
    std::size_t columns() const override { return all_->columns(); }
    void apply(ConstSpan images, Span sinograms) const override { all_->apply(images, sinograms); }
    void applyAdjoint(ConstSpan sinograms, Span images) const override { all_->applyAdjoint(sinograms, images); }

    double meanDiagonal() const override {
        // RRᵀ has the same trace.
        const Vector diagonal = estimateGramDiagonal(*R_, Vector(R_->columns(), 1));
        return std::accumulate(diagonal.begin(), diagonal.end(), 0.0) / static_cast<double>(R_->columns());
    }
    Vector chords() const override { return R_->times(Vector(R_->columns(), 1)); }

private:
    OperatorPtr R_;
    OperatorPtr all_;
};

}  // namespace

std::unique_ptr<RayTransform> makeSuppliedTransform(const OperatorPtr& R, std::size_t channels) {
    return std::make_unique<SuppliedTransform>(R, channels);
}

}  // namespace ipmscope
