#pragma once

#include "core/ipm/stopping_rule.hpp"

namespace ipmscope {

/// The paper's rule: stop once every chosen indicator has stopped changing.
class IndicatorsRule : public StoppingRule {
public:
    explicit IndicatorsRule(const SolverSettings& settings)
        : chosen_(settings.indicators), eps_(settings.eps), itstart_(settings.itstart), window_(settings.window) {}

    bool stops(History history, const SolveContext& context) const override;
    std::optional<int> needsIndicatorsFrom() const override;

    /// The chosen indicators that exist for this problem and have not settled at this record.
    std::vector<Quantity> unsettled(const InnerRecord& record, const SolveContext& context) const;

protected:
    virtual bool isSettled(Quantity var, const InnerRecord& record, const SolveContext& context) const;

private:
    std::vector<Quantity> chosen_;
    double eps_;
    int itstart_;
    int window_;
};

}  // namespace ipmscope
