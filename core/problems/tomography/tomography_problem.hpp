#pragma once

#include "core/problems/family.hpp"
#include "core/problems/tomography/attenuation.hpp"
#include "core/problems/tomography/projector/projector.hpp"
#include "core/support/lazy.hpp"

namespace ipmscope {

/// A scan, simulated or measured, with the grid to reconstruct it on.
struct TomographyData {
    Geometry geometry;
    Grid grid;
    Attenuation C;
    Vector w;      ///< the log data, one sinogram for each energy
    Vector truth;  ///< empty if it is not known
    std::vector<std::string> materialNames;
    Description description;
};

/// minimise ½‖(C ⊗ R)x − w‖² + ½ρ‖x‖² + η·x₁ᵀx₂ over x ≥ 0.
class TomographyProblem final : public Instance {
public:
    /// Takes ρ and η from `options`, and sets those that are missing from the size of RᵀR.
    TomographyProblem(TomographyData data, Options& options);

    const QuadraticProgram& program() const override { return program_; }
    std::unique_ptr<Preconditioner> preconditioner(const SolverSettings& settings) const override;
    Start start(const BoundPairs& pairs, const SolverSettings& settings) const override;
    void prepareFor(const SolverSettings& settings, const std::stop_token& stop) const override;

    Description describe() const override { return data_.description; }
    Array solution(ConstSpan x) const override;
    std::vector<Field> show(ConstSpan x) const override;
    std::vector<Figure> quality(ConstSpan x) const override;
    std::vector<Field> references(const std::stop_token& stop) const override;
    std::vector<Field> layOut(const std::string& layer, ConstSpan perVariable) const override;

private:
    void chooseWeights(Options& options);
    std::unique_ptr<Preconditioner> pixelwisePreconditioner() const;
    const Vector& coarseGram(const std::stop_token& stop) const;
    void applyQ(ConstSpan x, Span Qx) const;
    void addSinograms(std::vector<Field>& fields, const std::string& layer, ConstSpan sinograms) const;

    TomographyData data_;
    Projector projector_;
    Attenuation gram_;
    double nu_;
    double rho_ = 0;
    double eta_ = 0;
    Lazy<Vector> coarseGram_;
    /// For the projector's scratch space, and `sinograms_`.
    mutable std::mutex scratchMutex_;
    mutable Vector sinograms_;
    QuadraticProgram program_;
};

}  // namespace ipmscope
