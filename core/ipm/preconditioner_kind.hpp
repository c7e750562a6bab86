#pragma once

#include "core/ipm/problem.hpp"
#include "core/support/typed_value.hpp"

namespace ipmscope {

/// All that the programs know of a preconditioner for problems of the class `Subject`.
template <class Subject>
struct PreconditionerKind {
    std::string name;
    /// Follows the name in a sentence.
    std::string summary;
    /// It reads its options with `valueAmong(settings.preconditionerOptions, …)`.
    std::unique_ptr<Preconditioner> (*make)(const Subject&, const SolverSettings&);
    /// Makes what all runs of a problem share, so that no run's time has it.
    void (*prepare)(const Subject&, const std::stop_token&) = nullptr;
    /// Preconditioners may share an option.
    std::vector<Parameter> options{};
};

/// The name of plain CG or MINRES, which every problem allows.
constexpr const char* noPreconditioner = "none";

inline bool isUnpreconditioned(const SolverSettings& settings) {
    return settings.preconditioner == noPreconditioner;
}

std::unique_ptr<Preconditioner> makeIdentityPreconditioner();

/// What the settings ask of this problem. Throws InputError for a name that it does not know.
std::unique_ptr<Preconditioner> makePreconditioner(const Problem& problem, const SolverSettings& settings);

/// The place among `names` of the one in the settings; 0 if they have none. Throws InputError for another.
std::size_t placeOfPreconditioner(const std::vector<std::string>& names, const SolverSettings& settings);

/// The preconditioners that a class of problems offers, and last of them none.
template <class Subject>
class Preconditioners {
public:
    using Kind = PreconditionerKind<Subject>;

    Preconditioners(std::initializer_list<Kind> kinds) : kinds_(kinds) {
        kinds_.push_back({noPreconditioner, "leaves CG or MINRES plain",
                          [](const Subject&, const SolverSettings&) { return makeIdentityPreconditioner(); }});
        for (const Kind& kind : kinds_) names_.push_back(kind.name);
    }

    /// Throws InputError, which names the choices.
    const Kind& chosenBy(const SolverSettings& settings) const {
        return kinds_[placeOfPreconditioner(names_, settings)];
    }

    /// The option that chooses one, with what the family says of it in `choice`, and then their own options.
    std::vector<Parameter> parameters(Parameter choice = {}) const {
        choice.name = "preconditioner";
        choice.label = "Preconditioner";
        choice.kind = Parameter::Kind::Choice;
        choice.choices = names_;
        choice.takesOwn = true;
        std::string summaries;
        std::vector<Parameter> all{choice};
        for (const Kind& kind : kinds_) {
            summaries += (summaries.empty() ? "" : "; ") + kind.name + " " + kind.summary;
            for (const Parameter& option : kind.options) {
                if (findParameter(all, option.name) == nullptr) all.emplace_back(option).tunesPreconditioner = true;
            }
        }
        all.front().help = summaries + (choice.help.empty() ? "." : ". " + choice.help);
        for (Parameter& parameter : all) parameter.affectsProblem = false;
        return all;
    }

private:
    std::vector<Kind> kinds_;
    std::vector<std::string> names_;
};

}  // namespace ipmscope
