#include "core/problems/family.hpp"

#include <algorithm>

#include "core/ipm/solver_option.hpp"
#include "core/problems/explicit/explicit_family.hpp"
#include "core/problems/pde/pde_family.hpp"
#include "core/problems/sensing/sensing_family.hpp"
#include "core/problems/tomography/scan_family.hpp"
#include "core/problems/tomography/simulated_family.hpp"
#include "core/problems/trace/trace_family.hpp"

namespace ipmscope {

const std::vector<Family>& families() {
    static const std::vector<Family> all{
        simulatedTomographyFamily(), scanFamily(), sensingFamily(), pdeFamily(), explicitFamily(), traceFamily()};
    return all;
}

const Family& recordedFamily() {
    static const Family family{.name = "recorded",
                               .title = "Recorded run",
                               .parameters = {},
                               .solvingDefaults = [](const Options&, const Dataset&) { return Options(); },
                               .can = {.rebuild = false}};
    return family;
}

const Family* findFamily(std::string_view name) {
    if (name == recordedFamily().name) return &recordedFamily();
    const auto found = std::ranges::find(families(), name, &Family::name);
    return found == families().end() ? nullptr : &*found;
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
