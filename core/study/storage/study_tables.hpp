#pragma once

#include <algorithm>
#include <cmath>

#include "core/io/hdf5/hdf5_file.hpp"
#include "core/study/sweeps/sweep.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

/// Records as tables of numbers in a study file. One list of columns serves both directions. The reader goes by
/// the columns' names, and a field whose column an older study lacks keeps its default.
namespace ipmscope::tables {

/// Every version has written these, and a default in their place would pass for a measurement. New ones never
/// belong here.
inline constexpr std::array essentialColumns{"outer",
                                             "solve",
                                             "inner",
                                             "iterations",
                                             "stop_reason",
                                             "residual",
                                             "objective",
                                             "dual_infeasibility",
                                             "relative_gap",
                                             "inner_iterations",
                                             "operator_products",
                                             "seconds",
                                             "eps",
                                             "itstart"};

template <class Visit>
void columns(OuterRecord& record, const Visit& visit) {
    visit("outer", record.outer);
    visit("objective", record.objective);
    visit("mu", record.mu);
    visit("primal_infeasibility", record.primalInfeasibility);
    visit("dual_infeasibility", record.dualInfeasibility);
    visit("relative_gap", record.relativeGap);
    visit("alpha_x", record.alphaX);
    visit("alpha_s", record.alphaS);
    visit("lemma_alpha", record.lemmaAlpha);
    visit("lemma_m", record.lemmaM);
    visit("tightening", record.tightening);
    visit("inner_iterations", record.innerIterations);
    visit("operator_products", record.operatorProducts);
    visit("seconds", record.seconds);
    visit("restarts", record.restarts);
    visit("image_distance", record.imageDistance);
    visit("theta_min", record.thetaMin);
    visit("theta_max", record.thetaMax);
    visit("work", record.work);
    visit("solves", record.solves);
    visit("solves_at_limit", record.solvesAtLimit);
    visit("failed_preconditioners", record.failedPreconditioners);
    visit("preconditioner_size", record.preconditionerSize);
}

template <class Visit>
void columns(WeightTrial& trial, const Visit& visit) {
    visit("weight", trial.weight);
    visit("misfit", trial.misfit);
}

struct SolveRow {
    SolveContext context;
    SolveRecord end;
};

template <class Visit>
void columns(SolveRow& row, const Visit& visit) {
    visit("outer", row.context.id.outer);
    visit("solve", row.context.id.solve);
    visit("iterations", row.end.iterations);
    visit("stop_reason", row.end.reason);
    visit("residual", row.end.residual);
    visit("alpha_x", row.end.alphaX);
    visit("alpha_s", row.end.alphaS);
    visit("kept", row.end.kept);
    visit("mu", row.context.mu);
    visit("initial_mu", row.context.initialMu);
    visit("primal_initial", row.context.primal.initial);
    visit("primal_current", row.context.primal.current);
    visit("primal_asked", row.context.primal.asked);
    visit("dual_initial", row.context.dual.initial);
    visit("dual_current", row.context.dual.current);
    visit("dual_asked", row.context.dual.asked);
    visit("tightening", row.context.tightening);
    visit("residual_ceiling", row.context.residualCeiling);
    visit("primal_scale", row.context.primal.scale);
    visit("dual_scale", row.context.dual.scale);
    visit("gain_before", row.context.gainBefore);
    visit("cost_of_update", row.context.costOfUpdate);
    visit("rhs_norm", row.context.rhsNorm);
    visit("current_objective", row.context.objective);
}

struct TraceRow {
    SolveId id;
    InnerRecord record;
};

template <class Visit>
void columns(TraceRow& row, const Visit& visit) {
    visit("outer", row.id.outer);
    visit("solve", row.id.solve);
    visit("inner", row.record.inner);
    for (std::size_t k = 0; k < quantityNames.size(); ++k) visit(quantityNames.at(k), row.record.values.at(k));
    visit("past_stop", row.record.pastStop);
    visit("ritz_min", row.record.ritzMin);
    visit("ritz_max", row.record.ritzMax);
    visit("lanczos_alpha", row.record.lanczosAlpha);
    visit("lanczos_beta", row.record.lanczosBeta);
    visit("lanczos_next_beta", row.record.lanczosNextBeta);
    visit("fall", row.record.fall);
}

struct CellRow {
    double eps = 0;
    int itstart = 0;
    std::optional<int> seed;
    OuterRecord last;
    std::optional<double> error;
};

template <class Visit>
void columns(CellRow& row, const Visit& visit) {
    visit("eps", row.eps);
    visit("itstart", row.itstart);
    visit("seed", row.seed);
    columns(row.last, visit);
    visit("l2_error", row.error);
}

template <class Number>
double encode(Number value) {
    return static_cast<double>(value);
}

/// What is absent is NaN.
template <class Number>
double encode(const std::optional<Number>& value) {
    return value ? encode(*value) : std::nan("");
}

template <class Number>
void decode(double stored, Number& value) {
    if constexpr (!std::is_floating_point_v<Number>) {
        constexpr double mostCount = std::is_same_v<Number, int> ? 0x1p31 : 0x1p62;
        constexpr double most =
            std::is_same_v<Number, StopReason> ? static_cast<double>(stopReasonNames.size()) : mostCount;
        if (!(stored >= 0 && stored < most))
            throw InputError("a table holds " + exactText(stored) + " where a count belongs");
    }
    value = static_cast<Number>(stored);
}

template <class Number>
void decode(double stored, std::optional<Number>& value) {
    if (!std::isnan(stored)) decode(stored, value.emplace());
}

template <class Row>
void write(Hdf5File& file, const std::string& name, std::vector<Row> rows) {
    std::vector<std::string> names;
    Row blank{};
    columns(blank, [&](std::string_view column, const auto&) { names.emplace_back(column); });
    Array table{{rows.size(), names.size()}, {}};
    for (Row& row : rows)
        columns(row, [&](std::string_view, const auto& value) { table.values.push_back(encode(value)); });
    file.write(name, table);
    file.setAttribute(name, "columns", join(names, ","));
}

template <class Row>
std::vector<Row> read(const Hdf5File& file, const std::string& name) {
    const Array table = file.read(name);
    const std::string heading = file.attribute(name, "columns").value_or("");
    const std::vector<std::string_view> names = split(heading, ',');
    if (table.shape.size() != 2 || table.shape[1] != names.size())
        throw InputError("the table " + name + " does not fit its columns");
    std::vector<std::size_t> places;
    Row blank{};
    columns(blank, [&](std::string_view column, const auto&) {
        places.push_back(static_cast<std::size_t>(std::ranges::find(names, column) - names.begin()));
        if (places.back() == names.size() && std::ranges::count(essentialColumns, column) > 0)
            throw InputError("the table " + name + " lacks the column " + inQuotes(column));
    });
    std::vector<Row> rows(table.shape[0]);
    for (std::size_t i = 0; i < rows.size(); ++i) {
        auto place = places.begin();
        columns(rows[i], [&](std::string_view /*column*/, auto& value) {
            if (*place < names.size()) decode(table.values[i * names.size() + *place], value);
            ++place;
        });
    }
    return rows;
}

}  // namespace ipmscope::tables
