#include <fmt/format.h>

#include <algorithm>

#include "core/study/experiments/reproduction.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

// The counts in this file are those of Zanetti and Gondzio's tables, to be shown beside ours.

namespace ipmscope {
namespace {

struct Variant {
    std::string column;
    Options options;
    bool showsError = false;
};

struct Row {
    std::string name;
    Request problem;
    int seeds = 0;
    /// The paper's counts go with the first of `inPaper`, and its first and last with our guess.
    std::vector<IterationCounts> published;
    std::vector<Variant> inPaper;
    std::vector<Variant> moreInStandard{};
    /// What the paper may have used without saying so.
    std::optional<Options> guess{};
};

class Plan {
public:
    explicit Plan(bool withBaselines) : withBaselines_(withBaselines) {}

    /// Adds a row to the paper's table and to ours.
    void add(const Row& row) {
        const Request inPaper = row.problem.with({{"preset", "paper"}});
        for (std::size_t k = 0; k < row.inPaper.size(); ++k) {
            Experiment& entry = add("paper", row, inPaper, row.inPaper[k]);
            if (k < row.published.size()) entry.paper = row.published[k];
        }
        addBaselines("paper", row, inPaper);
        if (row.guess) addGuess(row, inPaper.with(*row.guess));

        for (const char* rule : {"fixtol", "vartol", "indicators", "neighbourhood", "payoff"})
            add("standard", row, row.problem, {rule, {{"rule", rule}}});
        for (const Variant& variant : row.moreInStandard) add("standard", row, row.problem, variant);
        addBaselines("standard", row, row.problem);
    }

    std::vector<Experiment> experiments;

private:
    Experiment& add(const std::string& table, const Row& row, const Request& problem, const Variant& variant) {
        return experiments.emplace_back(Experiment{.table = table,
                                                   .row = row.name,
                                                   .column = variant.column,
                                                   .request = problem.with(variant.options),
                                                   .seeds = row.seeds,
                                                   .showsError = variant.showsError});
    }

    void addBaselines(const std::string& table, const Row& row, const Request& problem) {
        if (!withBaselines_) return;
        const auto searches = std::make_shared<std::map<int, TunedBaselines>>();
        for (const char* rule : {"fixtol", "vartol"})
            add(table, row, problem, {fmt::format("best {}", rule), {{"rule", rule}}}).searches = searches;
    }

    void addGuess(const Row& row, const Request& guessed) {
        const std::string rival = "our guess: fixtol";
        Experiment& fixtol = add("paper", row, guessed, {rival, {{"rule", "fixtol"}}});
        fixtol.paper = row.published.front();
        fixtol.rival = rival;
        const bool showsError = std::ranges::any_of(row.inPaper, &Variant::showsError);
        Experiment& indicators = add("paper", row, guessed, {"our guess: indicators", {}, showsError});
        indicators.paper = row.published.back();
        indicators.rival = rival;
    }

    bool withBaselines_;
};

const Variant energyVariant{"energy", {{"rule", "energy"}}};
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
        plan.add({.name = fmt::format("level {}", level),
                  .problem = {"tomography", {{"level", level}}},
                  .seeds = full ? 10 : 3,
                  .published = counts,
                  .inPaper = {fixtolVariant,
                              vartolVariant,
                              {"ε = 0.01", {{"eps", 0.01}}},
                              {"ε = 0.001", {{"eps", 0.001}}}},
                  .moreInStandard = {energyVariant}});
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
        plan.add({.name = fmt::format("no. {}", number),
                  .problem = {"sensing", {{"sparco", number}}},
                  .seeds = full ? 10 : 1,
                  .published = counts,
                  .inPaper = {fixtolVariant, {"indicators", {}, true}},
                  .moreInStandard = {energyVariant, {"fixtol at 1e-2", {{"rule", "fixtol"}, {"inner-tol", 1e-2}}}},
                  .guess = Options{{"tau", 1e-10}, {"max-inner", 200}, {"indicators", "mx,ms"}}});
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
            plan.add({.name = fmt::format("β = {:.0e}, nc = {}", beta, nc),
                      .problem = {"pde", {{"nc", nc}, {"beta", beta}}},
                      .published = counts[static_cast<std::size_t>(nc - 5)],
                      .inPaper = {fixtolVariant,
                                  vartolVariant,
                                  {"as printed", {}},
                                  {"mx,ms only", {{"indicators", "mx,ms"}}},
                                  {"neighbourhood", {{"rule", "neighbourhood"}}}},
                      .guess = Options{{"desired", "wave"}, {"indicators", "mx,ms"}}});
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

std::vector<Experiment> planReproduction(const std::string& name, bool full, bool withBaselines) {
    Plan plan(withBaselines);
    for (const auto& [known, planner] : planners) {
        if (known == name) planner(plan, full);
    }
    if (plan.experiments.empty())
        throw InputError(inQuotes(name) + " is not one of " + join(reproductionNames(), ", "));
    return plan.experiments;
}

}  // namespace ipmscope
