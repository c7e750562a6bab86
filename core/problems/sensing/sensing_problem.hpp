#pragma once

#include <mutex>

#include "core/problems/family.hpp"

namespace ipmscope {

/// b ≈ measurement · basis · x for a sparse x.
struct SensingData {
    OperatorPtr measurement;
    OperatorPtr basis;
    Vector b;
    /// basis · x as it really was; empty if it is not known.
    Vector signal;
    /// The signal is these equal parts one after another, each of `rows` rows.
    std::vector<std::string> parts{"Signal"};
    std::size_t rows = 1;
    Description description{};
};

/// minimise τ‖x‖₁ + ½‖Ax − b‖², as a QP in u, v ≥ 0 with x = u − v.
class SensingProblem final : public Instance {
public:
    /// Without a τ, it takes one from the data.
    SensingProblem(SensingData data, std::optional<double> tau, const std::stop_token& stop = {});

    double tau() const { return tau_; }
    static const Preconditioners<SensingProblem>& preconditioners();

    const QuadraticProgram& program() const override { return program_; }
    std::unique_ptr<Preconditioner> preconditioner(const SolverSettings& settings) const override {
        return preconditioners().chosenBy(settings).make(*this, settings);
    }
    Start start(const BoundPairs& pairs, const SolverSettings& settings) const override;
    /// Measures the true duality gap, which is cheap here.
    Assessment assess(const BoundPairs& pairs, const Point& point, const Residuals& residuals,
                      Preset preset) const override;

    Description describe() const override { return data_.description; }
    Array solution(ConstSpan x) const override;
    std::vector<Field> show(ConstSpan x) const override;
    std::vector<Figure> quality(ConstSpan x) const override;
    std::vector<Field> references(const std::stop_token& stop) const override;
    void adjust(SolverSettings& settings) const override;

private:
    void applyQ(ConstSpan z, Span Qz) const;
    Vector signalOf(ConstSpan coefficients) const;
    std::vector<Field> partsOf(const std::string& layer, ConstSpan signal) const;

    SensingData data_;
    OperatorPtr A_;
    Vector ATb_;
    double tau_ = 0;
    double meanSquaredColumn_;
    /// The operators keep scratch space.
    mutable std::mutex scratchMutex_;
    mutable Vector measured_;
    QuadraticProgram program_;
};

}  // namespace ipmscope
