#include "core/ipm/rules/named_rule.hpp"

namespace ipmscope {

// Each is defined in its own file.
// NOLINTBEGIN(readability-redundant-declaration): redundant only in a unity build.
RuleKind indicatorsRule(), neighbourhoodRule(), fixtolRule(), vartolRule(), ipmIRule(), energyRule(), payoffRule(),
    formulaRule();
// NOLINTEND(readability-redundant-declaration)

const std::vector<RuleKind>& ruleKinds() {
    static const std::vector all{indicatorsRule(), neighbourhoodRule(), fixtolRule(), vartolRule(),
                                 ipmIRule(),       energyRule(),        payoffRule(), formulaRule()};
    return all;
}

}  // namespace ipmscope
