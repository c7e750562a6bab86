#pragma once

#include "core/ipm/rules/named_rule.hpp"

namespace ipmscope {

/// The paper's rule: stop once every chosen indicator has stopped changing. Other rules may build on it.
class IndicatorsRule : public NamedRule {
public:
    explicit IndicatorsRule(const SolverSettings& settings)
        : chosen_(settings.indicators), eps_(settings.eps), itstart_(settings.itstart), window_(settings.window) {}

    static std::vector<SolverOption> options();
    static std::vector<TunedOption> tuned();

    bool stops(History history, const SolveContext& context) const override;
    std::optional<int> needsIndicatorsFrom() const override;

    std::string explainStop(const EndedSolve& solve) const override;
    std::string explainWait(const EndedSolve& solve) const override;
    std::optional<Quantity> lastToSettle(const EndedSolve& solve) const override;
    Markers markers(const SolveContext& context) const override;
    std::vector<std::string> namesRead() const override;

protected:
    virtual bool isSettled(Quantity var, const InnerRecord& record, const SolveContext& context) const;

private:
    int earliestStop() const;
    /// The chosen indicators that exist for this problem and have not settled at this record.
    std::vector<Quantity> unsettled(const InnerRecord& record, const SolveContext& context) const;

    std::vector<Quantity> chosen_;
    double eps_;
    int itstart_;
    int window_;
};

}  // namespace ipmscope
