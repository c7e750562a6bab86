#include "core/ipm/records.hpp"

#include <algorithm>

namespace ipmscope {

Quantity sourceOf(Quantity quantity) {
    return quantity >= Quantity::VarP && quantity <= Quantity::VarMu ? indicatorOf(quantity).of : quantity;
}

std::string nameOf(Quantity quantity) {
    return std::string(quantityNames.at(static_cast<std::size_t>(quantity)));
}

std::string symbolOf(Quantity quantity) {
    constexpr std::array<std::string_view, quantityNames.size()> symbols{
        "residual", "‖p_inf‖", "‖d_inf‖", "μ",      "α_x",   "α_s",    "M_x",  "M_s",
        "var_P",    "var_D",   "var_Mx",  "var_Ms", "var_μ", "energy", "gain", "payoff"};
    return std::string(symbols.at(static_cast<std::size_t>(quantity)));
}

const Indicator& indicatorOf(Quantity var) {
    return *std::ranges::find(allIndicators, var, &Indicator::var);
}

std::string stopReasonName(StopReason reason, const std::string& rule) {
    return reason == StopReason::Rule ? rule : std::string(stopReasonNames.at(static_cast<std::size_t>(reason)));
}

std::string statusName(Status status) {
    return std::string(statusNames.at(static_cast<std::size_t>(status)));
}

}  // namespace ipmscope
