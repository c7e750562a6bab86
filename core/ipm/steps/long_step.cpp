#include "core/ipm/steps/outer_step.hpp"

namespace ipmscope {
namespace {

class LongStep final : public OuterStep {
public:
    Traits traits() const override {
        // Time enough for the safeguard to tighten all the way, and for that to take effect.
        return {.readsProducts = false,
                .takesSafeguard = true,
                .patience = 40,
                .mostIterations = SolverSettings().maxOuter};
    }

    void settle(SolverSettings& settings) const override {
        // Without correctors, the predictor has to do the centring itself.
        if (settings.correctors == 0 && settings.choices().correctors == Correctors::Judged)
            settings.centring.predictorShare = 1;
        // Caution is for steps that a poor start would cut short.
        if (settings.clippedStep) settings.centring.cautiousStart = false;
    }

    Steps choose(const Trial& /*trial*/, Steps allowed, const SolveContext& /*context*/,
                 const SolverSettings& /*settings*/, OuterRecord& /*record*/) const override {
        return allowed;
    }
};

}  // namespace

const OuterStep& longStep() {
    static const LongStep step;
    return step;
}

}  // namespace ipmscope
