#include "core/problems/family.hpp"

#include <algorithm>

#include "core/ipm/solver_option.hpp"
#include "core/problems/explicit/explicit_family.hpp"
#include "core/problems/operators/operator_family.hpp"
#include "core/problems/pde/pde_family.hpp"
#include "core/problems/sensing/sensing_family.hpp"
#include "core/problems/tomography/projector_family.hpp"
#include "core/problems/tomography/scan_family.hpp"
#include "core/problems/tomography/simulated_family.hpp"
#include "core/problems/trace/trace_family.hpp"

namespace ipmscope {

const std::vector<Family>& families() {
    static const std::vector<Family> all{
        simulatedTomographyFamily(), scanFamily(), sensingFamily(), pdeFamily(), explicitFamily(), traceFamily()};
    return all;
}

const Family* findFamily(std::string_view name) {
    static const std::vector<Family> supplied{operatorFamily(), projectorFamily()};
    for (const std::vector<Family>* list : {&families(), &supplied}) {
        if (const auto found = std::ranges::find(*list, name, &Family::name); found != list->end()) return &*found;
    }
    return nullptr;
}

SolverChoices::SolverChoices(const Options& chosen)
    : preset(choicesOf(presetNamed(chosen.has("preset") ? chosen.text("preset") : ""))),
      hasFormula(chosen.has("stop-when")),
      hasIndicators(chosen.has("indicators")),
      hasTol(chosen.has("tol")),
      hasInnerTol(chosen.has("inner-tol")) {
    if (chosen.has("rule")) rule = chosen.text("rule");
    if (chosen.has("method")) method = choiceNamed<Method>(chosen.text("method"));
}

Parameter seedParameter() {
    return {.name = "seed",
            .label = "Seed",
            .kind = Parameter::Kind::Integer,
            .help = "Chooses the random data.",
            .fallback = 1,
            .least = 0,
            .most = 2147483647};
}

}  // namespace ipmscope
