#pragma once

#include "core/problems/explicit/claims/model_check.hpp"
#include "core/problems/family.hpp"

namespace ipmscope {

/// For a model with so many entries in A.
SolverSettings usualSettingsOfModel(Method method, std::size_t entries);

/// An LP or QP with stored matrices.
class ExplicitProblem final : public Instance {
public:
    /// Throws InputError if Q is not symmetric, or clearly not convex. With several `imageRows`, x is shown as an
    /// image.
    explicit ExplicitProblem(Model model, std::string title = {}, const FormChoices& choices = {},
                             std::size_t imageRows = 1);
    /// The check refers to the model.
    ExplicitProblem(const ExplicitProblem&) = delete;
    ExplicitProblem& operator=(const ExplicitProblem&) = delete;

    static const Preconditioners<ExplicitProblem>& preconditioners();

    const QuadraticProgram& program() const override { return form_.program; }
    std::unique_ptr<Preconditioner> preconditioner(const SolverSettings& settings) const override {
        return preconditioners().chosenBy(settings).make(*this, settings);
    }
    Start start(const BoundPairs& pairs, const SolverSettings& settings) const override;
    std::optional<Start> restart(const BoundPairs& pairs, int attempt) const override;
    /// In the user's units.
    Assessment assess(const BoundPairs& pairs, const Point& point, const Residuals& residuals,
                      Preset preset) const override;
    std::optional<Verdict> certify(const Search& search) const override;

    Description describe() const override;
    std::vector<Notice> noticesOnPreconditioner(const SolverSettings& settings) const override;
    UsersForm usersForm() const override;
    std::optional<Duals> duals(const Point& last, Status status, ConstSpan certificate) const override;
    Array solution(ConstSpan x) const override { return Array::list(form_.usersVariables(model_, x)); }
    std::vector<Field> show(ConstSpan x) const override;
    void adjust(SolverSettings& settings) const override;

    const Model& model() const { return model_; }
    const StandardForm& form() const { return form_; }

private:
    double worstRowViolation(const Point& point, const Residuals& residuals) const;
    double worstColumnViolation(const Point& point, const Residuals& residuals) const;

    Model model_;
    std::string title_;
    std::size_t imageRows_;
    StandardForm form_;
    ModelCheck check_;
    bool isConvex_ = true;
};

}  // namespace ipmscope
