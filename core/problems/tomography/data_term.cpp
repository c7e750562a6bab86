#include "core/problems/tomography/data_term.hpp"

#include <algorithm>
#include <cmath>

#include "core/linalg/parallel.hpp"

namespace ipmscope {
namespace {

void scaleToShadow(Fit& fit, ConstSpan w) {
    double weighted = 0;
    double whole = 0;
    for (std::size_t k = 0; k < fit.Omega.size(); ++k) {
        weighted += fit.Omega[k] * std::abs(w[k]);
        whole += std::abs(w[k]);
    }
    if (weighted > 0) scale(whole / weighted, fit.Omega);
}

/// Of BᵀNB, for a ray with these two entries of Ω.
Attenuation gramOf(const Fit& fit, double first, double second) {
    const double mixed = fit.q * std::sqrt(first * second);
    const auto entry = [&, &B = fit.B](std::size_t i, std::size_t j) {
        return (first * B(0, i) * B(0, j) + second * B(1, i) * B(1, j) +
                mixed * (B(0, i) * B(1, j) + B(1, i) * B(0, j))) /
               (1 - fit.q * fit.q);
    };
    return {entry(0, 0), entry(0, 1), entry(1, 0), entry(1, 1)};
}

void multiplyByN(const Fit& fit, Span sinograms) {
    const auto scaleByRoots = [&] {
        forEachIndex(fit.Omega.size(), [&](std::size_t k) { sinograms[k] *= std::sqrt(fit.Omega[k]); });
    };
    const double diagonal = 1 / (1 - fit.q * fit.q);
    scaleByRoots();
    if (fit.q > 0) Attenuation(diagonal, fit.q * diagonal, fit.q * diagonal, diagonal).mix(sinograms);
    scaleByRoots();
}

}  // namespace

double correlationOf(const Attenuation& C) {
    const Attenuation gram = C.gram();
    return gram(0, 1) / std::sqrt(gram(0, 0) * gram(1, 1));
}

Fit Fit::ofEnergies(const TomographyData& data) {
    Fit fit{data.C, data.w, data.rayWeights};
    scaleToShadow(fit, data.w);
    return fit;
}

Fit Fit::ofMaterials(const TomographyData& data) {
    const Attenuation inverse = data.C.inverse();
    const std::array gains{std::hypot(inverse(0, 0), inverse(0, 1)), std::hypot(inverse(1, 0), inverse(1, 1))};
    Fit fit{{1 / gains[0], 0, 0, 1 / gains[1]}, data.w, data.rayWeights};
    fit.isOfMaterials = true;
    inverse.mix(fit.t);
    fit.B.mix(fit.t);
    // An error in one material moves the other by q times the ratio of their gains. With these limits the error was
    // least across the phantoms and four pairs of materials.
    constexpr double mostPassedOn = 3;
    constexpr double mostOfCorrelation = 0.96;
    const auto [least, most] = std::ranges::minmax(gains);
    fit.q = std::min(mostOfCorrelation * correlationOf(data.C), mostPassedOn * least / most);

    // The variances of the two energies add up in each material's sinogram.
    const std::size_t rays = fit.Omega.size() / 2;
    for (std::size_t ray = 0; ray < rays; ++ray) {
        const double low = data.rayWeights[ray];
        const double high = data.rayWeights[rays + ray];
        for (std::size_t m = 0; m < 2; ++m) {
            const double shareOfLow = std::pow(inverse(m, 0) / gains.at(m), 2);
            fit.Omega[m * rays + ray] = low * high > 0 ? 1 / (shareOfLow / low + (1 - shareOfLow) / high) : 0;
        }
    }
    scaleToShadow(fit, data.w);
    return fit;
}

Vector weighed(const TomographyData& data, Vector sinograms) {
    forEachIndex(data.rayWeights.size(), [&](std::size_t k) { sinograms[k] *= std::sqrt(data.rayWeights[k]); });
    for (std::size_t first = 0; first < sinograms.size(); first += data.geometry.rays()) {
        for (const std::size_t ray : data.missingRays) sinograms[first + ray] = 0;
    }
    return sinograms;
}

DataTerm::DataTerm(const TomographyData& data, const Fit& fit)
    : projection_(Projection::of(data)),
      rays_(data.geometry.rays()),
      missingRays_(data.missingRays),
      isOfMaterials_(fit.isOfMaterials),
      q_(fit.q),
      gram_(fit.q > 0 ? gramOf(fit, 1, 1) : fit.B.gram()),
      sinograms_(fit.t) {
    const auto lock = projection_->lock();
    leaveOutMissing(sinograms_);
    multiplyByN(fit, sinograms_);
    constant_ = dot(sinograms_, fit.t) / 2;
    fit.B.transposed().mix(sinograms_);
    linear_ = projection_->R().adjointTimes(sinograms_);
    scale(-1, linear_);
    if (fit.Omega.empty()) return;

    findBlocks(fit);
    findCertainty();
}

void DataTerm::findBlocks(const Fit& fit) {
    blocks_ = fit.Omega;
    if (gram_.materials() == 1) return;
    blocks_.resize(3 * rays_);
    for (std::size_t ray = 0; ray < rays_; ++ray) {
        const Attenuation block = gramOf(fit, fit.Omega[ray], fit.Omega[rays_ + ray]);
        blocks_[ray] = block(0, 0);
        blocks_[rays_ + ray] = block(1, 1);
        blocks_[2 * rays_ + ray] = block(0, 1);
    }
}

void DataTerm::findCertainty() {
    const RayTransform& R = projection_->R();
    certainty_ = R.adjointTimes(ConstSpan(blocks_).first(R.rows()));
    const Vector crossings = R.adjointTimes(Vector(R.rows(), 1));
    const std::size_t pixels = certainty_.size() / gram_.materials();
    // Inside metal no ray may count, and a preconditioner must still have something to divide by.
    constexpr double leastCertainty = 1e-3;
    forEachIndex(certainty_.size(), [&](std::size_t j) {
        const double unweighted = gram_(j / pixels, j / pixels) * crossings[j];
        certainty_[j] = unweighted > 0 ? std::max(leastCertainty, certainty_[j] / unweighted) : 1;
    });
}

void DataTerm::leaveOutMissing(Span sinograms) const {
    for (std::size_t first = 0; first < sinograms.size(); first += rays_) {
        for (const std::size_t ray : missingRays_) sinograms[first + ray] = 0;
    }
}

void DataTerm::weigh(Span sinograms) const {
    const ConstSpan blocks = blocks_;
    if (blocks.empty()) return gram_.mix(sinograms);
    if (gram_.materials() == 1) return forEachIndex(rays_, [=](std::size_t ray) { sinograms[ray] *= blocks[ray]; });
    forEachIndex(rays_, [=, n = rays_](std::size_t ray) {
        const double first = sinograms[ray];
        sinograms[ray] = blocks[ray] * first + blocks[2 * n + ray] * sinograms[n + ray];
        sinograms[n + ray] = blocks[2 * n + ray] * first + blocks[n + ray] * sinograms[n + ray];
    });
}

void DataTerm::addProduct(ConstSpan x, Span out, bool inSingle) const {
    const auto lock = projection_->lock();
    const RayTransform& R = projection_->R();
    inSingle ? R.applyInSingle(x, sinograms_) : R.apply(x, sinograms_);
    weigh(sinograms_);
    leaveOutMissing(sinograms_);
    inSingle ? R.addAdjointInSingle(sinograms_, out) : R.addAdjoint(sinograms_, out);
}

}  // namespace ipmscope
