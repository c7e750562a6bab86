#pragma once

#include "core/problems/family.hpp"
#include "core/problems/tomography/attenuation.hpp"
#include "core/problems/tomography/data_term.hpp"
#include "core/problems/tomography/penalties/smooth_penalty.hpp"
#include "core/problems/tomography/projection.hpp"
#include "core/problems/tomography/projector/back_projection.hpp"

namespace ipmscope {

/// Makes every pixel positive, smoothly. A zero becomes the margin that it returns: that share of the pixels' root
/// mean square.
double liftOffZero(Span x, double shareOfImage);

/// minimise a data term plus a smooth penalty over x ≥ 0.
class TomographyProblem final : public Instance {
public:
    TomographyProblem(TomographyData data, const Fit& fit, SmoothPenalty penalty);

    const TomographyData& data() const { return data_; }
    const DataTerm& dataTerm() const { return dataTerm_; }
    const SmoothPenalty& penalty() const { return penalty_; }
    /// For each material, the mean diagonal of the data term.
    Vector dataDiagonal() const;
    /// The multiple of the filtered back-projection that fits best; absent where that explains nothing.
    std::optional<Vector> fittedBackProjection(const SolverSettings& settings, bool blurs) const;
    static constexpr int productsOfBackProjection = 2;

    static const Preconditioners<TomographyProblem>& preconditioners();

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
    double dataNorm() const override;
    Remarks remarksOn(ConstSpan x) const override { return remarksOn(x, false); }
    Remarks remarksOn(ConstSpan x, bool isCapped) const;
    std::vector<Field> references(const std::stop_token& stop) const override;
    std::vector<Field> classicalImages(const Options& options, const std::stop_token& stop) const override;
    std::vector<Field> layOut(const std::string& layer, ConstSpan perVariable) const override;
    std::vector<Field> multipliers(const Point& last) const override;
    std::unique_ptr<Sensitivity> sensitivity(ConstSpan solution, std::optional<double> noise,
                                             const std::stop_token& stop) const override;

private:
    const Projection& projection() const { return dataTerm_.projection(); }
    std::unique_ptr<Preconditioner> pixelwisePreconditioner() const;
    Start flatStart(const BoundPairs& pairs) const;
    /// For each material, the mean diagonal of Q.
    double diagonalOf(std::size_t material) const;
    /// w − (C ⊗ R)x
    Vector residualOf(ConstSpan x) const;
    /// The materials, by the filtered back-projection of each energy.
    Vector backProjected(RampWindow window, const std::stop_token& stop) const;
    void applyQ(ConstSpan x, Span Qx, bool inSingle) const;
    void addSinograms(std::vector<Field>& fields, const std::string& layer, ConstSpan sinograms) const;

    TomographyData data_;
    DataTerm dataTerm_;
    SmoothPenalty penalty_;
    QuadraticProgram program_;

    mutable std::mutex classicalMutex_;
    /// The last that were asked for, by SIRT's iterations.
    mutable std::pair<int, std::vector<Field>> classical_;
};

}  // namespace ipmscope
