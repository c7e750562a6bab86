#pragma once

#include "core/linalg/operator.hpp"

namespace ipmscope {

/// I ⊗ R: what takes one or two images to their sinograms.
class RayTransform : public LinearOperator {
public:
    /// images += Rᵀ·sinograms
    virtual void addAdjoint(ConstSpan sinograms, Span images) const {
        addScaled(1, adjointTimes(sinograms), images);
    }

    /// The same two, which may have floats in between. That is quicker, and right to about six digits.
    virtual void applyInSingle(ConstSpan images, Span sinograms) const { apply(images, sinograms); }
    virtual void addAdjointInSingle(ConstSpan sinograms, Span images) const { addAdjoint(sinograms, images); }

    /// ν, the mean of RᵀR's diagonal.
    virtual double meanDiagonal() const = 0;
    /// Each ray's length in the image, to within a pixel.
    virtual Vector chords() const = 0;
};

/// With an R that a program has supplied.
std::unique_ptr<RayTransform> makeSuppliedTransform(const OperatorPtr& R, std::size_t channels);

}  // namespace ipmscope
