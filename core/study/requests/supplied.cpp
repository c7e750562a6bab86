#include "core/study/requests/supplied.hpp"

namespace ipmscope {
namespace {

[[noreturn]] void refuseWithoutFunction(const std::string& option) {
    throw InputError("--" + option + " own stands for a function, which only a Python program can give", option);
}

}  // namespace

bool Supplied::isCodeUsedBy(const Options& options) const {
    return isLost || (data && !data->operators.empty()) || options.is("rule", ownChoice) ||
           options.is("preconditioner", ownChoice);
}

Supplied Supplied::withFunctionsOf(const Supplied& other) const {
    return {data, other.rule ? other.rule : rule, other.preconditioner ? other.preconditioner : preconditioner,
            other.watcher ? other.watcher : watcher, isLost || other.isLost};
}

void Supplied::addTo(SolverSettings& settings, const Options& options, const Instance& instance) const {
    if (options.is("rule", ownChoice)) {
        if (!rule) refuseWithoutFunction("rule");
        settings.ownRule = rule;
    }
    if (!options.is("preconditioner", ownChoice)) return;
    if (!preconditioner) refuseWithoutFunction("preconditioner");
    if (instance.ownSystem() != nullptr)
        throw InputError(
            "--preconditioner cannot be a function here, because this problem has a Newton system of its own",
            "preconditioner");
    settings.ownPreconditioner = [own = preconditioner,
                                  form = instance.usersForm()](std::unique_ptr<Preconditioner> usual) {
        return makeOwnPreconditioner(own, form, std::move(usual));
    };
}

std::vector<Notice> Supplied::noticesOn(const SolverSettings& settings, const Instance& instance) const {
    if (!settings.ownPreconditioner) return {};
    const bool hasRows = instance.program().equalities() > 0;
    if (preconditioner->schur && !hasRows)
        return {{Notice::Kind::Preconditioner,
                 "Your preconditioner for the Schur block is not used, because no row of constraints is left."}};
    if (preconditioner->primal && hasRows && settings.method == Method::Cg)
        return {{Notice::Kind::Preconditioner,
                 "Your preconditioner for P + D is not used: CG solves the normal equations, which have only the "
                 "Schur block. --method minres uses both."}};
    return {};
}

}  // namespace ipmscope
