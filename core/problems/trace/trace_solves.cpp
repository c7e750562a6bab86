#include "core/problems/trace/trace_solves.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/file.hpp"
#include "core/ipm/inner/gain.hpp"
#include "core/ipm/inner/indicators.hpp"
#include "core/ipm/rules/context_fields.hpp"
#include "core/ipm/rules/formula/names.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/problems/trace/trace_family.hpp"
#include "core/problems/trace/trace_table.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// The numbers of an outer iteration that can be estimated, and the column that each is estimated from.
const std::map<std::string, std::string> estimatedFrom{{"current_mu", "mu"},
                                                       {"initial_mu", "mu"},
                                                       {"primal_current", "primal_inf"},
                                                       {"primal_initial", "primal_inf"},
                                                       {"dual_current", "dual_inf"},
                                                       {"dual_initial", "dual_inf"}};

/// An outer iteration starts where the last solve before it ended. For the first, its own first row must do.
SolveContext estimatedContext(const std::vector<RecordedSolve>& solves, std::size_t index) {
    const RecordedSolve& solve = solves[index];
    SolveContext context = index > 0 ? solves[index - 1].context : SolveContext();
    context.id = solve.context.id;
    context.gainBefore = context.id.solve > 0 ? solves[index - 1].records.back()[Quantity::Gain].value_or(0) : 0;
    if (context.id.solve > 0) return context;
    const InnerRecord& start = index > 0 ? solves[index - 1].records.back() : solve.records.front();
    context.mu = start[Quantity::Mu].value_or(0);
    context.primal.current = start[Quantity::PrimalInf].value_or(0);
    context.dual.current = start[Quantity::DualInf].value_or(0);
    return context;
}

std::optional<double> cellOf(const Dataset& trace, const std::string& column, std::size_t row) {
    if (!trace.has(column)) return std::nullopt;
    const double value = trace.list(column, trace.array("inner").values.size())[row];
    return value == emptyCell ? std::nullopt : std::optional(value);
}

void readFurtherColumns(const Dataset& trace, std::size_t row, InnerRecord& record) {
    for (const auto& own : optionalRecordFields) record.*own.field = cellOf(trace, std::string(own.name), row);
    for (const auto& [name, column] : trace.arrays) {
        if (const auto value = name.starts_with(ownColumnPrefix) ? cellOf(trace, name, row) : std::nullopt)
            record.ownColumns.emplace_back(name.substr(ownColumnPrefix.size()), *value);
    }
}

/// Returns the row at which each solve begins.
std::vector<std::size_t> splitIntoSolves(const Dataset& trace, std::vector<RecordedSolve>& solves) {
    const Vector& inner = trace.array("inner").values;
    const Vector& outer = trace.list("outer", inner.size());
    const Vector& number = trace.list("solve", inner.size());
    std::array<const Vector*, quantityNames.size()> columns{};
    for (std::size_t k = 0; k < columns.size(); ++k) {
        if (const std::string name(quantityNames.at(k)); trace.has(name))
            columns.at(k) = &trace.list(name, inner.size());
    }
    std::vector<std::size_t> firstRows;
    for (std::size_t row = 0; row < inner.size(); ++row) {
        if (inner[row] == 1 || solves.empty()) {
            const SolveId inFile{static_cast<int>(outer[row]), static_cast<int>(number[row])};
            const SolveId last = solves.empty() ? SolveId() : solves.back().context.id;
            const bool isCorrector = !solves.empty() && solves.back().inFile.outer == inFile.outer;
            solves.push_back({inFile, {}});
            solves.back().context.id =
                isCorrector ? SolveId{last.outer, last.solve + 1} : SolveId{last.outer + 1, 0};
            firstRows.push_back(row);
        }
        InnerRecord& record = solves.back().records.emplace_back();
        record.inner = static_cast<int>(solves.back().records.size());
        for (std::size_t k = 0; k < columns.size(); ++k) {
            if (columns.at(k) != nullptr && (*columns.at(k))[row] != emptyCell)
                record.values.at(k) = (*columns.at(k))[row];
        }
        readFurtherColumns(trace, row, record);
    }
    return firstRows;
}

/// The columns that a name in a rule comes from.
std::vector<std::string> columnsBehind(const std::string& name, const Dataset& trace) {
    if (name == "gain") return {"mu", "dual_inf"};
    if (name == "payoff") return {"mu", "dual_inf", "residual"};
    if (const auto* found = std::ranges::find(quantityNames, name); found != quantityNames.end())
        return {nameOf(sourceOf(static_cast<Quantity>(found - quantityNames.begin())))};
    if (estimatedFrom.contains(name) && !trace.has(name))
        return {trace.has("current_mu") && name == "initial_mu" ? "current_mu" : estimatedFrom.at(name)};
    const bool hasNoDefault =
        name.ends_with("_scale") || name.ends_with("_asked") || name.starts_with(ownColumnPrefix) ||
        std::ranges::count(optionalRecordFields, name, &OptionalField<InnerRecord>::name) > 0 ||
        std::ranges::count(optionalContextFields, name, &OptionalField<SolveContext>::name) > 0;
    return hasNoDefault ? std::vector{name} : std::vector<std::string>();
}

void addOnce(std::vector<std::string>& names, const std::string& name) {
    if (std::ranges::count(names, name) == 0) names.push_back(name);
}

/// What a rule reads and a trace does not have.
struct Gaps {
    std::vector<std::string> lacking{};
    std::vector<std::string> unwatched{};
    std::vector<std::string> estimated{};
};

Gaps gapsIn(const Dataset& trace, const SolverSettings& settings, const SolverChoices& chosen) {
    const RuleKind& kind = ruleKind(settings.rule);
    std::vector<std::string> names = makeNamedRule(settings)->namesRead();
    if (chosen.hasInnerTol) names.emplace_back("residual");
    // The paper's rule watches whichever of its indicators there are, unless the user has named them.
    const bool mayLackIndicators = kind.takes("indicators") && !chosen.hasIndicators;
    Gaps gaps;
    for (const std::string& name : names) {
        if (estimatedFrom.contains(name) && !trace.has(name)) addOnce(gaps.estimated, name);
        for (const std::string& column : columnsBehind(name, trace)) {
            // Without equalities there is no primal infeasibility, and the formula that comes with the rule has it.
            const bool mayLack = (mayLackIndicators && name.starts_with("var_")) ||
                                 (name == "var_p" && kind.takes("stop-when") && !chosen.hasFormula);
            if (!trace.has(column))
                addOnce(mayLack ? gaps.unwatched : gaps.lacking,
                        column.substr(column.starts_with(ownColumnPrefix) ? ownColumnPrefix.size() : 0));
        }
    }
    return gaps;
}

}  // namespace

std::vector<RecordedSolve> solvesOfTrace(const Dataset& trace, const SolverSettings& settings) {
    const int payoffVersion = payoffVersionOf(settings);
    std::vector<RecordedSolve> solves;
    const std::vector<std::size_t> firstRows = splitIntoSolves(trace, solves);
    for (std::size_t index = 0; index < solves.size(); ++index) {
        SolveContext& context = solves[index].context = estimatedContext(solves, index);
        for (const ContextField& field : contextFields) {
            const std::string name(field.name);
            if (!trace.has(name)) continue;
            if (const double given = trace.array(name).values.at(firstRows[index]); given != emptyCell)
                field.in(context) = given;
        }
        for (const auto& own : optionalContextFields)
            context.*own.field = cellOf(trace, std::string(own.name), firstRows[index]);
        if (index == 0 && !trace.has("initial_mu")) context.initialMu = context.mu;
        if (index == 0 && !trace.has("primal_initial")) context.primal.initial = context.primal.current;
        if (index == 0 && !trace.has("dual_initial")) context.dual.initial = context.dual.current;
        const std::span records(solves[index].records);
        for (std::size_t count = 1; count <= records.size(); ++count) {
            addVariations(records.first(count), settings.window);
            addGain(records.first(count), context, payoffVersion);
        }
    }
    return solves;
}

Description describeTrace(const Dataset& trace, const SolverSettings& settings, const Options& chosen) {
    const RuleKind& kind = ruleKind(settings.rule);
    if (kind.step != &longStep())
        throw InputError("--rule " + kind.name + " has an outer step of its own, which no trace can show", "rule");
    Description description{"Trace " + fileName(traceOptions().read(chosen).file),
                            noticesOf(Notice::Kind::Reading, trace.lines("notices"))};
    const auto [lacking, unwatched, estimated] = gapsIn(trace, settings, SolverChoices(chosen));
    if (kind.takes("indicators") && unwatched.size() == settings.indicators.size())
        throw InputError(fmt::format("--rule {} needs at least one of the columns {}, and the trace has none",
                                     kind.name, join(unwatched, ", ")),
                         "rule");
    if (!lacking.empty())
        throw InputError(fmt::format("--rule {} needs the column{} {}, which the trace lacks", kind.name,
                                     lacking.size() > 1 ? "s" : "", join(lacking, ", ")),
                         "rule");
    std::vector<Notice>& notices = description.notices;
    if (!unwatched.empty())
        notices.push_back(
            {Notice::Kind::TraceColumns,
             "The trace has no " + join(unwatched, " or ") + ", so the rule watches only the other indicators.",
             {{"columns", unwatched}}});
    if (!estimated.empty())
        notices.push_back({Notice::Kind::TraceColumns,
                           "The trace has no " + join(estimated, " or ") +
                               "; each outer iteration is taken to start where the solve before it ended.",
                           {{"columns", estimated}}});
    if (const Vector& outer = trace.array("outer").values; !outer.empty() && outer.front() != 1)
        notices.push_back({Notice::Kind::TraceStart,
                           fmt::format("The trace begins with outer iteration {}, which plots and formulas call 1.",
                                       outer.front()),
                           {{"outer", outer.front()}}});
    return description;
}

}  // namespace ipmscope
