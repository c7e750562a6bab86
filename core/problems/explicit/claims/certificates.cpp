#include "core/problems/explicit/claims/certificates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/ipm/solver.hpp"
#include "core/problems/explicit/claims/proofs.hpp"
#include "core/problems/explicit/explicit_problem.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// The names that go with the largest weights.
std::string mainNames(ConstSpan weights, ConstSpan units, const std::vector<std::string>& names) {
    std::vector<std::pair<double, std::size_t>> ranked;
    for (std::size_t i = 0; i < weights.size(); ++i) {
        if (weights[i] != 0) ranked.emplace_back(-std::abs(weights[i] * units[i]), i);
    }
    std::ranges::sort(ranked);
    constexpr std::size_t mostNamed = 6;
    std::vector<std::string> named;
    for (std::size_t k = 0; k < std::min(ranked.size(), mostNamed); ++k)
        named.push_back(inQuotes(names[ranked[k].second]));
    return join(named, ", ") +
           (ranked.size() > mostNamed ? fmt::format(" and {} more", ranked.size() - mostNamed) : "");
}

std::optional<Verdict> crossedBounds(const char* kind, const Vector& lower, const Vector& upper,
                                     const std::vector<std::string>& names) {
    for (std::size_t i = 0; i < lower.size(); ++i) {
        if (lower[i] <= upper[i]) continue;
        return Verdict{Status::PrimalInfeasible,
                       fmt::format("Infeasible: the {} {} has the lower bound {}, above its upper bound {}.", kind,
                                   inQuotes(names[i]), lower[i], upper[i])};
    }
    return std::nullopt;
}

/// minimise Σ(p + q) subject to Ax + p − q = b and the bounds.
Model elasticProblem(const StandardForm& form) {
    const QuadraticProgram& program = form.program;
    Model elastic;
    for (std::size_t j = 0; j < program.variables(); ++j)
        elastic.addVariable({}, 0, program.lower[j], program.upper[j]);
    elastic.A.assign(form.A->entries().begin(), form.A->entries().end());
    for (const double b : program.b) {
        const std::size_t row = elastic.addRow({}, b, b);
        for (const double sign : {1, -1})
            elastic.A.emplace_back(row, elastic.addVariable({}, 1, 0, infinity), sign);
    }
    return elastic;
}

/// minimise cᵀd subject to Ad = 0, Qd = 0, |d| ≤ 1 and the signs that the bounds allow.
Model rayProblem(const StandardForm& form) {
    const QuadraticProgram& program = form.program;
    Model ray;
    for (std::size_t j = 0; j < program.variables(); ++j) {
        ray.addVariable({}, program.c[j], std::isfinite(program.lower[j]) ? 0 : -1,
                        std::isfinite(program.upper[j]) ? 0 : 1);
    }
    for (const SparseMatrix* matrix : {form.A.get(), form.Q.get()}) {
        for (std::size_t i = 0; i < matrix->rows(); ++i) {
            const std::size_t row = ray.addRow({}, 0, 0);
            for (const Triplet& entry : matrix->row(i)) ray.A.emplace_back(row, entry.column, entry.value);
        }
    }
    return ray;
}

class CertificateSearch final : public Observer {
public:
    CertificateSearch(const ModelCheck& check, const StandardForm& form, const Search& search)
        : check_(check),
          form_(form),
          search_(search),
          rowWeights_(check.A().rows(), 1),
          variableWeights_(check.A().columns(), 1) {
        for (std::size_t i = 0; i < form.rowOrigin.size(); ++i) rowWeights_[form.rowOrigin[i]] = form.rowUnit[i];
        for (std::size_t j = 0; j < form.variableOrigin.size(); ++j)
            variableWeights_[form.variableOrigin[j]] = 1 / form.variableUnit[j];
    }

    std::optional<Verdict> run() {
        // Without an optimum, the run's own multipliers or variables often grow along the certificate.
        if (!decidesFeasibility(search_.last.x, search_.last.y)) {
            solveUntil(SearchRecord::Goal::Feasibility, elasticProblem(form_),
                       [&](ConstSpan x, ConstSpan y) { return decidesFeasibility(x, y); });
        }
        if (farkas_) {
            if (search_.found) search_.found(*farkas_);
            return Verdict{Status::PrimalInfeasible,
                           "Infeasible: a checked certificate shows that these rows cannot all hold within the "
                           "bounds: " +
                               mainNames(*farkas_, rowWeights_, check_.model().rowNames) + "."};
        }
        if (!isFeasible_) return std::nullopt;
        if (!givesRay(search_.last.x)) {
            solveUntil(SearchRecord::Goal::Ray, rayProblem(form_),
                       [&](ConstSpan d, ConstSpan /*y*/) { return givesRay(d); });
        }
        if (!ray_) return std::nullopt;
        if (search_.found) search_.found(*ray_);
        return Verdict{Status::DualInfeasible,
                       "Unbounded: from a feasible point, the objective improves for ever along a checked ray that "
                       "moves " +
                           mainNames(*ray_, variableWeights_, check_.model().variableNames) + "."};
    }

private:
    /// Takes a point and multipliers of the scaled program.
    using Goal = std::function<bool(ConstSpan x, ConstSpan y)>;

    bool decidesFeasibility(ConstSpan x, ConstSpan y) {
        farkas_ = proveInfeasible(check_, form_.usersMultipliers(check_.model(), y), rowWeights_, search_.stop);
        const auto [rows, bounds] = check_.feasibility(form_.usersVariables(check_.model(), x));
        isFeasible_ = rows <= search_.settings.tol && bounds <= search_.settings.tol;
        return farkas_ || isFeasible_;
    }

    bool givesRay(ConstSpan d) {
        Vector guess(variableWeights_.size());
        for (std::size_t j = 0; j < form_.variableOrigin.size(); ++j)
            guess[form_.variableOrigin[j]] = form_.variableUnit[j] * d[j];
        ray_ = proveRay(check_, guess, variableWeights_, search_.stop);
        return ray_.has_value();
    }

    SolverSettings auxiliarySettings() const {
        const SolverSettings& users = search_.settings;
        SolverSettings settings;
        settings.method = users.method == Method::Direct ? Method::Direct : Method::Cg;
        settings.rule = "fixtol";
        // As accurate as doubles allow, since the search ends at its first proof and not at an optimum.
        settings.innerTol = 1e-10;
        settings.tol = 1e-14;
        settings.maxOuter = users.maxOuter - record_.outer;
        settings.maxInner = users.maxInner;
        settings.threads = users.threads;
        return settings;
    }

    /// Each iterate is tried, since a proof seldom needs the optimum.
    void solveUntil(SearchRecord::Goal kind, Model model, Goal goal) {
        const ExplicitProblem problem(std::move(model), {}, {.presolve = FormChoices::Switch::Off});
        auxiliary_ = &problem;
        goal_ = std::move(goal);
        record_.goal = kind;
        done_ = {};
        const std::stop_callback passOn(search_.stop, [&] { done_.request_stop(); });
        solve(problem, auxiliarySettings(), {.observer = this, .stop = done_.get_token(), .diagnose = false});
        throwIfCancelled(search_.stop);
    }

    void solveEnded(const SolveRecord& record, const Trial& /*trial*/) override {
        record_.innerIterations += record.iterations;
    }

    void outerIteration(const Checkpoint& state) override {
        record_.outer += state.record.outer > 0 ? 1 : 0;
        search_.progress(record_);
        const StandardForm& form = auxiliary_->form();
        if (goal_(form.usersVariables(auxiliary_->model(), state.point.x),
                  form.usersMultipliers(auxiliary_->model(), state.point.y)))
            done_.request_stop();
    }

    const ModelCheck& check_;
    const StandardForm& form_;
    const Search& search_;
    Vector rowWeights_;
    Vector variableWeights_;

    const ExplicitProblem* auxiliary_ = nullptr;
    Goal goal_;
    std::stop_source done_;
    SearchRecord record_;

    std::optional<Vector> farkas_;
    bool isFeasible_ = false;
    std::optional<Vector> ray_;
};

}  // namespace

std::optional<Verdict> findCertificate(const ModelCheck& check, const StandardForm& form, const Search& search) {
    const Model& model = check.model();
    if (auto verdict = crossedBounds("variable", model.lower, model.upper, model.variableNames)) return verdict;
    if (auto verdict = crossedBounds("row", model.rowLower, model.rowUpper, model.rowNames)) return verdict;
    return CertificateSearch(check, form, search).run();
}

}  // namespace ipmscope
