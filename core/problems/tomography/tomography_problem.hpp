#pragma once

#include "core/problems/family.hpp"
#include "core/problems/tomography/attenuation.hpp"
#include "core/problems/tomography/projection.hpp"
#include "core/problems/tomography/projector/back_projection.hpp"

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
    /// The rays that were not measured. They are left out of the fit; `w` has a guess for them, to show.
    std::vector<std::size_t> missingRays{};
    /// In lengths; zero unless the grid reaches beyond what every view saw.
    double seenRadius = 0;
    /// Of a measured scan: each view's number in the file.
    std::vector<std::size_t> views{};
    /// The default of the paper's ρ, where the family has its own.
    std::optional<double> rho{};
};

struct QuadraticWeights {
    double rho = 0;
    double eta = 0;
    /// λ
    double gradient = 0;
};

/// minimise ½‖(C ⊗ R)x − w‖² + ½ρ‖x‖² + η·x₁ᵀx₂ + ½λ‖Gx‖² over x ≥ 0.
class TomographyProblem final : public Instance {
public:
    TomographyProblem(TomographyData data, QuadraticWeights weights);

    const TomographyData& data() const { return data_; }
    const QuadraticWeights& weights() const { return weights_; }
    /// For each material, the mean diagonal of the data term.
    Vector dataDiagonal() const;

    const QuadraticProgram& program() const override { return program_; }
    std::unique_ptr<Preconditioner> preconditioner(const SolverSettings& settings) const override;
    Start start(const BoundPairs& pairs, const SolverSettings& settings) const override;
    OperatorPtr innerQ(const SolverSettings& settings) const override;
    void prepareFor(const SolverSettings& settings, const std::stop_token& stop) const override;

    Description describe() const override { return data_.description; }
    Array solution(ConstSpan x) const override;
    std::vector<Field> show(ConstSpan x) const override;
    std::vector<Figure> quality(ConstSpan x) const override;
    std::optional<double> misfit(ConstSpan x) const override;
    std::vector<Field> references(const std::stop_token& stop) const override;
    std::vector<Field> rivals(const Options& options, const std::stop_token& stop) const override;
    std::vector<Field> layOut(const std::string& layer, ConstSpan perVariable) const override;

private:
    std::unique_ptr<Preconditioner> pixelwisePreconditioner() const;
    Start flatStart(const BoundPairs& pairs) const;
    /// Absent where that image explains nothing.
    std::optional<Start> backProjectedStart(const BoundPairs& pairs, const SolverSettings& settings) const;
    /// For each material, the mean diagonal of Q.
    double diagonalOf(std::size_t material) const;
    void leaveOutMissing(Span sinograms) const;
    /// w − (C ⊗ R)x
    Vector residualOf(ConstSpan x) const;
    /// The materials, by the filtered back-projection of each energy.
    Vector backProjected(RampWindow window, const std::stop_token& stop) const;
    void applyQ(ConstSpan x, Span Qx, bool inSingle) const;
    void addSinograms(std::vector<Field>& fields, const std::string& layer, ConstSpan sinograms) const;

    TomographyData data_;
    std::shared_ptr<const Projection> projection_;
    Attenuation gram_;
    double nu_;
    QuadraticWeights weights_;
    /// Under the projection's lock.
    mutable Vector sinograms_;
    QuadraticProgram program_;

    mutable std::mutex rivalsMutex_;
    /// The last that were asked for, by SIRT's iterations.
    mutable std::pair<int, std::vector<Field>> rivals_;
};

}  // namespace ipmscope
