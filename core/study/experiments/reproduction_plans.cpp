#include <fmt/core.h>

#include "core/study/experiments/reproduction.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

// The counts in this file are those of Zanetti and Gondzio's tables, to be shown beside ours.

namespace ipmscope {
namespace {

struct Variant {
    std::string column;
    Options options;
};

class Plan {
public:
    /// Adds a row to the paper's table and to ours. `published` goes with the first of `variants`.
    void addRow(const std::string& row, const Request& problem, int seeds, const std::vector<Variant>& variants,
                const std::vector<IterationCounts>& published, const std::vector<Variant>& moreInStandard = {}) {
        for (std::size_t k = 0; k < variants.size(); ++k) {
            experiments.push_back({"paper", row, variants[k].column,
                                   problem.with(variants[k].options).with({{"preset", "paper"}}), seeds,
                                   k < published.size() ? std::optional(published[k]) : std::nullopt});
        }
        for (const char* rule : {"fixtol", "vartol", "indicators", "neighbourhood"}) {
            experiments.push_back({"standard", row, rule, problem.with({{"rule", rule}}), seeds});
        }
        for (const Variant& variant : moreInStandard)
            experiments.push_back({"standard", row, variant.column, problem.with(variant.options), seeds});
    }

    std::vector<Experiment> experiments;
};

const Variant fixtolVariant{"fixtol", {{"rule", "fixtol"}}};
const Variant vartolVariant{"vartol", {{"rule", "vartol"}}};

void planTomography(Plan& plan, bool full) {
    const std::map<int, std::vector<IterationCounts>> published{
        {32, {{16.7, 3892.1}, {17.1, 2001.5}, {16.7, 842.2}, {16.5, 1219.6}}},
        {64, {{21.0, 6436.9}, {21.4, 3350.0}, {20.5, 1329.1}, {20.5, 1870.8}}},
        {128, {{22.5, 9514.8}, {26.0, 4952.6}, {22.7, 1688.1}, {22.0, 2538.2}}},
        {256, {{24.8, 14183.5}, {33.0, 8059.3}, {26.8, 2090.2}, {25.5, 3475.7}}},
        {512, {{29.5, 21897.7}, {44.0, 14413.0}, {34.0, 2849.1}, {30.3, 4950.0}}}};
    for (const auto& [level, counts] : published) {
        if (!full && level > 128) break;
        plan.addRow(fmt::format("level {}", level), {"tomography", {{"level", level}}}, full ? 10 : 3,
                    {fixtolVariant, vartolVariant, {"ε = 0.01", {{"eps", 0.01}}}, {"ε = 0.001", {{"eps", 0.001}}}},
                    counts);
    }
}

void planSensing(Plan& plan, bool full) {
    const std::map<int, std::vector<IterationCounts>> published{
        {6, {{22, 2128}, {23, 193}}},   {9, {{11, 382}, {11, 147}}},    {10, {{12, 2210}, {16, 874}}},
        {11, {{19, 663}, {21, 536}}},   {401, {{14, 160}, {12, 55}}},   {402, {{14, 238}, {12, 59}}},
        {403, {{19, 2282}, {20, 205}}}, {601, {{20, 2146}, {21, 652}}}, {602, {{22, 2280}, {20, 453}}},
        {603, {{16, 1085}, {13, 86}}},  {701, {{12, 1028}, {12, 236}}}, {702, {{8, 926}, {8, 181}}},
        {903, {{13, 1794}, {16, 687}}}};
    for (const auto& [number, counts] : published) {
        plan.addRow(fmt::format("no. {}", number), {"sensing", {{"sparco", number}}}, full ? 10 : 1,
                    {fixtolVariant, {"indicators", {}}}, counts,
                    {{"fixtol at 1e-2", {{"rule", "fixtol"}, {"inner-tol", 1e-2}}}});
    }
}

void planPde(Plan& plan, bool full) {
    // For n_c from 5 to 9.
    const std::vector<std::pair<double, std::vector<std::vector<IterationCounts>>>> published{
        {1e-4,
         {{{10, 747}, {10, 455}, {13, 535}},
          {{11, 812}, {11, 515}, {16, 653}},
          {{13, 919}, {13, 621}, {15, 594}},
          {{14, 930}, {14, 655}, {16, 640}},
          {{14, 839}, {14, 672}, {16, 630}}}},
        {1e-5,
         {{{11, 1424}, {11, 782}, {12, 734}},
          {{13, 1711}, {13, 978}, {14, 821}},
          {{14, 1861}, {14, 1036}, {16, 862}},
          {{16, 2037}, {16, 1231}, {16, 852}},
          {{16, 1950}, {16, 1163}, {18, 834}}}},
        {1e-6,
         {{{14, 3511}, {13, 1798}, {24, 2041}},
          {{15, 3902}, {15, 2217}, {22, 1861}},
          {{16, 4216}, {16, 2316}, {18, 1533}},
          {{17, 4450}, {17, 2346}, {19, 1583}},
          {{20, 4959}, {19, 2679}, {18, 1318}}}}};
    for (const auto& [beta, counts] : published) {
        for (int nc = 5; nc <= (full ? 9 : 7); ++nc) {
            plan.addRow(fmt::format("β = {:.0e}, nc = {}", beta, nc), {"pde", {{"nc", nc}, {"beta", beta}}}, 0,
                        {fixtolVariant,
                         vartolVariant,
                         {"as printed", {}},
                         {"mx,ms only", {{"indicators", "mx,ms"}}},
                         {"neighbourhood", {{"rule", "neighbourhood"}}}},
                        counts[static_cast<std::size_t>(nc - 5)]);
        }
    }
}

constexpr std::array<std::pair<std::string_view, void (*)(Plan&, bool)>, 3> planners{
    {{"tomography", planTomography}, {"sensing", planSensing}, {"pde", planPde}}};

}  // namespace

const std::vector<std::string>& reproductionNames() {
    static const std::vector<std::string> names = namesIn(planners);
    return names;
}

std::vector<Experiment> planReproduction(const std::string& name, bool full) {
    Plan plan;
    for (const auto& [known, planner] : planners) {
        if (known == name) planner(plan, full);
    }
    if (plan.experiments.empty())
        throw InputError(inQuotes(name) + " is not one of " + join(reproductionNames(), ", "));
    return plan.experiments;
}

}  // namespace ipmscope
