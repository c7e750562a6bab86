#include "core/problems/own_preconditioner.hpp"

#include <cmath>

namespace ipmscope {
namespace {

/// One block of the Newton matrix, between the program's terms and the user's.
class UsersBlock {
public:
    explicit UsersBlock(UsersTerms terms) : terms_(std::move(terms)) {}

    std::size_t size() const { return terms_.ofProgram(); }

    Vector usersDiagonal(ConstSpan diagonal) const {
        if (terms_.origin.empty()) return {diagonal.begin(), diagonal.end()};
        // What the program has removed cannot move, which is what a huge diagonal entry says.
        constexpr double huge = 1e12;
        Vector users(terms_.size, huge * std::pow(maxAbs(terms_.factors), 2));
        for (std::size_t k = 0; k < size(); ++k)
            users[terms_.origin[k]] = terms_.factors[k] * terms_.factors[k] * diagonal[k];
        return users;
    }

    void apply(ConstSpan r, Span z) const {
        if (terms_.origin.empty()) return inverse(r, z);
        r_.resize(terms_.size);
        z_.resize(terms_.size);
        for (std::size_t k = 0; k < size(); ++k) r_[terms_.origin[k]] = terms_.factors[k] * r[k];
        inverse(r_, z_);
        for (std::size_t k = 0; k < size(); ++k) z[k] = terms_.factors[k] * z_[terms_.origin[k]];
    }

    Product inverse;

private:
    UsersTerms terms_;
    mutable Vector r_;
    mutable Vector z_;
};

class OwnPreconditioner final : public Preconditioner {
public:
    OwnPreconditioner(std::shared_ptr<const OwnInverses> own, UsersForm form, std::unique_ptr<Preconditioner> usual)
        : own_(std::move(own)),
          primal_(std::move(form.variables)),
          schur_(std::move(form.rows)),
          rowOfSlack_(std::move(form.rowOfSlack)),
          delta_(form.dualRegularisation),
          usual_(std::move(usual)),
          needsUsual_(!own_->primal || (schur_.size() > 0 && !own_->schur)) {}

    void update(ConstSpan D, double mu, double tuning) override {
        ofSlacks_ = D.subspan(primal_.size());
        if (needsUsual_) usual_->update(D, mu, tuning);
        const Vector usersD = primal_.usersDiagonal(D.first(primal_.size()));
        if (own_->primal) primal_.inverse = own_->primal(usersD);
        if (!own_->schur || schur_.size() == 0) return;
        Vector E(schur_.size(), delta_);
        for (std::size_t k = 0; k < rowOfSlack_.size(); ++k) E[rowOfSlack_[k]] += 1 / ofSlacks_[k];
        schur_.inverse = own_->schur(usersD, schur_.usersDiagonal(E));
    }

    void applyToPrimal(ConstSpan r, Span z) const override {
        if (!own_->primal) return usual_->applyToPrimal(r, z);
        const std::size_t n = primal_.size();
        primal_.apply(r.first(n), z.first(n));
        for (std::size_t k = 0; k < ofSlacks_.size(); ++k) z[n + k] = r[n + k] / ofSlacks_[k];
    }

    void applyToSchur(ConstSpan r, Span z) const override {
        own_->schur ? schur_.apply(r, z) : usual_->applyToSchur(r, z);
    }

    Effort lastUpdate() const override { return needsUsual_ ? usual_->lastUpdate() : Effort(); }
    Effort onlyOnce() const override { return usual_->onlyOnce(); }

private:
    std::shared_ptr<const OwnInverses> own_;
    UsersBlock primal_;
    UsersBlock schur_;
    std::vector<std::size_t> rowOfSlack_;
    double delta_;
    std::unique_ptr<Preconditioner> usual_;
    bool needsUsual_;
    ConstSpan ofSlacks_;
};

}  // namespace

std::unique_ptr<Preconditioner> makeOwnPreconditioner(std::shared_ptr<const OwnInverses> own, UsersForm form,
                                                      std::unique_ptr<Preconditioner> usual) {
    return std::make_unique<OwnPreconditioner>(std::move(own), std::move(form), std::move(usual));
}

}  // namespace ipmscope
