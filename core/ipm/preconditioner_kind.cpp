#include "core/ipm/preconditioner_kind.hpp"

#include <fmt/format.h>

#include "core/linalg/parallel.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

class IdentityPreconditioner final : public Preconditioner {
public:
    void update(ConstSpan /*D*/, double /*mu*/, double /*tuning*/) override {}
    void applyToPrimal(ConstSpan r, Span z) const override { copy(r, z); }
};

class JacobiPreconditioner : public Preconditioner {
public:
    explicit JacobiPreconditioner(Vector diagonalQ)
        : diagonalQ_(std::move(diagonalQ)), inverse_(diagonalQ_.size()) {}

    void update(ConstSpan D, double /*mu*/, double /*tuning*/) override {
        if (D.size() != diagonalQ_.size())
            throw InputError("the Jacobi preconditioner's diagonalQ must have an entry for each variable",
                             "diagonalQ");
        for (std::size_t j = 0; j < D.size(); ++j) inverse_[j] = 1 / (diagonalQ_[j] + D[j]);
    }

    void applyToPrimal(ConstSpan r, Span z) const override {
        forEachIndex(r.size(), [&](std::size_t j) { z[j] = inverse_[j] * r[j]; });
    }

private:
    Vector diagonalQ_;
    Vector inverse_;
};

/// That of a problem which brings none, and so has made no use of the name in the settings.
class DefaultPreconditioner final : public JacobiPreconditioner {
public:
    using JacobiPreconditioner::JacobiPreconditioner;
};

}  // namespace

std::unique_ptr<Preconditioner> makeIdentityPreconditioner() {
    return std::make_unique<IdentityPreconditioner>();
}

std::unique_ptr<Preconditioner> makeJacobiPreconditioner(Vector diagonalQ) {
    return std::make_unique<JacobiPreconditioner>(std::move(diagonalQ));
}

std::unique_ptr<Preconditioner> Problem::preconditioner(const SolverSettings& /*settings*/) const {
    return std::make_unique<DefaultPreconditioner>(
        program().diagonalQ.value_or(Vector(program().variables(), program().Q ? 1 : 0)));
}

std::unique_ptr<Preconditioner> makePreconditioner(const Problem& problem, const SolverSettings& settings) {
    if (isUnpreconditioned(settings)) return makeIdentityPreconditioner();
    std::unique_ptr<Preconditioner> made = problem.preconditioner(settings);
    // Checked here, so that a problem with names of its own may build on the default.
    if (dynamic_cast<const DefaultPreconditioner*>(made.get()) != nullptr)
        placeOfPreconditioner({"diagonal", "jacobi", noPreconditioner}, settings);
    if (settings.ownPreconditioner) return settings.ownPreconditioner(std::move(made));
    return made;
}

std::size_t placeOfPreconditioner(const std::vector<std::string>& names, const SolverSettings& settings) {
    const std::string& name = settings.preconditioner;
    const auto found = name.empty() ? names.begin() : std::ranges::find(names, name);
    if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
    throw InputError({.kind = Fault::Kind::UnknownName, .option = "preconditioner", .value = name},
                     fmt::format("preconditioner is {}, but must be {} or {}", inQuotes(name),
                                 join({names.begin(), names.end() - 1}, ", "), names.back()));
}

}  // namespace ipmscope
