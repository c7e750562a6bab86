#include "core/io/models/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <set>
#include <span>
#include <tuple>

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();

/// What a layout calls a matrix and the bounds of its rows. Here and below, a part that it lacks has an empty name.
struct RowNames {
    std::string A, lower, upper;
};

struct Layout {
    std::string Q, c, constant;
    std::vector<RowNames> rows;
    std::string lower, upper;

    std::vector<std::string> names() const {
        std::vector<std::string> all{Q, c, constant};
        for (const RowNames& block : rows) all.insert(all.end(), {block.A, block.lower, block.upper});
        all.insert(all.end(), {lower, upper});
        std::erase(all, "");
        all.erase(std::unique(all.begin(), all.end()), all.end());
        return all;
    }
};

/// Ours, that of qpsolvers, OSQP's, quadprog's, and that of the SuiteSparse collection.
const std::vector<Layout>& layouts() {
    static const std::vector<Layout> all{{"Q", "c", "constant", {{"A", "rl", "ru"}}, "lb", "ub"},
                                         {"P", "q", "", {{"G", "", "h"}, {"A", "b", "b"}}, "lb", "ub"},
                                         {"P", "q", "r", {{"A", "l", "u"}}, "", ""},
                                         {"H", "f", "", {{"A", "", "b"}, {"Aeq", "beq", "beq"}}, "lb", "ub"},
                                         {"",
                                          "Problem.aux.c",
                                          "Problem.aux.z0",
                                          {{"Problem.A", "Problem.b", "Problem.b"}},
                                          "Problem.aux.lo",
                                          "Problem.aux.hi"}};
    return all;
}

/// A part that cannot be read is an error, and never counts as absent.
bool mentions(const Dataset& dataset, const std::string& name) {
    return dataset.has(name) || dataset.unreadable.contains(name);
}

/// Whether it is MATLAB's [], which stands for "none".
bool isEmptyArray(const Dataset& dataset, const std::string& name) {
    if (dataset.sparse.contains(name))
        return dataset.sparse.at(name).rows == 0 || dataset.sparse.at(name).columns == 0;
    return dataset.arrays.contains(name) && dataset.arrays.at(name).values.empty();
}

bool gives(const Dataset& dataset, const std::string& name) {
    return !name.empty() && mentions(dataset, name) && !isEmptyArray(dataset, name);
}

/// MATLAB's users often keep vectors sparse. Without a `size`, any will do.
std::vector<double> listOf(const Dataset& dataset, const std::string& name, std::optional<std::size_t> size) {
    const bool sparse = dataset.sparse.contains(name);
    const Dataset dense{{{name, sparse ? dataset.sparse.at(name).dense() : dataset.array(name)}}, {}, {}};
    return dense.list(name, size.value_or(dense.array(name).values.size()));
}

/// Of those whose objective is there, the one with most of its names in the file. One name alone makes no model.
const Layout* layoutOf(const std::function<bool(const std::string&)>& isThere) {
    const Layout* best = nullptr;
    std::ptrdiff_t most = 1;
    for (const Layout& layout : layouts()) {
        std::ptrdiff_t count = std::ranges::count_if(layout.names(), isThere);
        // OSQP's is the one with l or u, whatever else there is. It takes lb and ub too.
        if (layout.lower.empty())
            count += (isThere("l") || isThere("u") ? 8 : 0) + (isThere("lb") ? 1 : 0) + (isThere("ub") ? 1 : 0);
        if (count > most && (isThere(layout.c) || (!layout.Q.empty() && isThere(layout.Q))))
            std::tie(best, most) = std::pair(&layout, count);
    }
    return best;
}

void requireFinite(double value, const std::string& name) {
    if (!std::isfinite(value)) throw InputError(inQuotes(name) + " holds a number that is not finite");
}

std::vector<double> boundsOf(const Dataset& dataset, const std::string& name, std::size_t size, double absent) {
    const bool isOneForAll =
        (name == "lb" || name == "ub") && dataset.arrays.contains(name) && dataset.array(name).values.size() == 1;
    std::vector<double> bounds = gives(dataset, name) && !isOneForAll
                                     ? listOf(dataset, name, size)
                                     : std::vector(size, isOneForAll ? dataset.number(name) : absent);
    for (double& bound : bounds) {
        bound = boundFromFile(bound);
        if (std::isnan(bound) || bound == -absent)
            throw InputError(
                fmt::format("{} holds the bound {}, which no number satisfies", inQuotes(name), bound));
    }
    return bounds;
}

SparseArray matrixOf(const Dataset& dataset, const std::string& name, std::size_t columns, bool square) {
    if (!gives(dataset, name)) return {};
    // NumPy's users write a single row as a list.
    const bool isList = dataset.arrays.contains(name) && dataset.array(name).shape.size() < 2;
    SparseArray matrix =
        isList ? Dataset{{{name, {{1, dataset.array(name).values.size()}, dataset.array(name).values}}}, {}, {}}
                     .matrix(name)
               : dataset.matrix(name);
    const bool empty = matrix.rows == 0;
    if (!empty && (matrix.columns != columns || (square && matrix.rows != columns))) {
        throw InputError(fmt::format(
            "{} is {} × {}, but there are {} variables{}", inQuotes(name), matrix.rows, matrix.columns, columns,
            !square && matrix.rows == columns ? ", and it needs a column for each; transpose it" : ""));
    }
    for (const Triplet& entry : matrix.entries) requireFinite(entry.value, name);
    return matrix;
}

std::vector<std::string> namesOf(const Dataset& dataset, const std::string& key, char prefix, std::size_t size) {
    std::vector<std::string> names = dataset.lines(key);
    if (names.size() == size) return names;
    names.resize(size);
    for (std::size_t i = 0; i < size; ++i) names[i] = prefix + std::to_string(i + 1);
    return names;
}

void addRows(const Dataset& dataset, const RowNames& names, Model& model) {
    SparseArray A = matrixOf(dataset, names.A, model.c.size(), false);
    const std::string side = gives(dataset, names.upper) ? names.upper : names.lower;
    if (gives(dataset, side) && !gives(dataset, names.A))
        throw InputError(fmt::format("the right-hand side {} is given, but no matrix {} of constraints",
                                     inQuotes(side), inQuotes(names.A)));
    // An empty list says that there are no bounds. The right-hand side of equations cannot be left out.
    if (A.rows > 0 && !mentions(dataset, names.lower) && !mentions(dataset, names.upper))
        throw InputError(fmt::format("the constraint matrix {} is given, but no right-hand side {}. {}",
                                     inQuotes(names.A), inQuotes(names.upper), expectedNamesOfModel({})));
    if (A.rows > 0 && names.lower == names.upper) listOf(dataset, names.upper, A.rows);
    for (Triplet& entry : A.entries) entry.row += static_cast<std::uint32_t>(model.rowLower.size());
    model.A.insert(model.A.end(), A.entries.begin(), A.entries.end());
    std::ranges::copy(boundsOf(dataset, names.lower, A.rows, -unbounded), std::back_inserter(model.rowLower));
    std::ranges::copy(boundsOf(dataset, names.upper, A.rows, unbounded), std::back_inserter(model.rowUpper));
    for (std::size_t i = 0; i < A.rows; ++i) model.rowNames.push_back(names.A + std::to_string(i + 1));
}

std::vector<double> costsOf(const Dataset& dataset, const Layout& layout) {
    if (gives(dataset, layout.c) || !gives(dataset, layout.Q)) return listOf(dataset, layout.c, std::nullopt);
    return std::vector<double>(dataset.matrix(layout.Q).rows);
}

/// OSQP's layout has no bounds: it ends A with the identity.
void takeBoundsFromLastRows(Model& model) {
    const std::size_t n = model.c.size();
    if (model.rowLower.size() < n) return;
    const std::size_t m = model.rowLower.size() - n;
    const auto isBelow = [&](const Triplet& entry) { return entry.row >= m; };
    const auto isUnit = [&](const Triplet& entry) { return entry.row == m + entry.column && entry.value == 1; };
    const auto count = static_cast<std::ptrdiff_t>(n);
    if (std::ranges::count_if(model.A, isBelow) != count || std::ranges::count_if(model.A, isUnit) != count) return;
    std::erase_if(model.A, isBelow);
    model.lower.assign(model.rowLower.end() - count, model.rowLower.end());
    model.upper.assign(model.rowUpper.end() - count, model.rowUpper.end());
    model.rowLower.resize(m);
    model.rowUpper.resize(m);
}

/// OSQP itself reads only the upper triangle of P, so files made for it may have no more.
void mirrorIfUpperTriangle(std::vector<Triplet>& Q) {
    if (std::ranges::any_of(Q, [](const Triplet& entry) { return entry.row > entry.column; })) return;
    for (const Triplet& entry : std::vector(Q)) {
        if (entry.row != entry.column) Q.emplace_back(entry.column, entry.row, entry.value);
    }
}

/// Other solvers take OSQP's names together with "lb" and "ub".
void addSeparateBounds(const Dataset& dataset, Model& model) {
    for (const auto& [name, bounds, absent] :
         {std::tuple("lb", &model.lower, -unbounded), {"ub", &model.upper, unbounded}}) {
        if (!gives(dataset, name)) continue;
        const bool isLower = absent < 0;
        const auto tighter = [&](double a, double b) { return isLower ? std::max(a, b) : std::min(a, b); };
        std::ranges::transform(*bounds, boundsOf(dataset, name, bounds->size(), absent), bounds->begin(), tighter);
        model.notices.push_back(
            fmt::format("The file's {} bounds the variables, in addition to the constraints l ≤ Ax ≤ u.", name));
    }
}

/// Where parts may be missing, one under a wrong name would leave another problem.
void refuseStrayParts(const Dataset& dataset, const Layout& layout, const std::set<std::string>& unused,
                      const Model& model) {
    if (layout.rows.size() == 1 && mentions(dataset, layout.rows[0].A) && mentions(dataset, layout.c)) return;
    std::vector<std::string> parts = partNamesOfModels();
    std::ranges::transform(parts, parts.begin(), lowerCase);
    for (const std::string& name : unused) {
        const auto shape = dataset.arrays.contains(name) ? dataset.array(name).shape : std::vector<std::size_t>();
        const std::size_t columns = dataset.sparse.contains(name) ? dataset.sparse.at(name).columns : 0;
        const bool couldBeRows =
            model.rowLower.empty() && (shape.size() == 2 ? shape[1] : columns) == model.c.size();
        if (couldBeRows || std::ranges::count(parts, lowerCase(name)) > 0)
            throw InputError(
                fmt::format("{} looks like a part of the problem, but does not go with the file's other names. {}",
                            inQuotes(name), expectedNamesOfModel({})));
    }
}

/// A variable that the layout has no place for may be a part of the problem under another name.
void reportUnusedVariables(const Dataset& dataset, const Layout& layout, Model& model) {
    std::vector<std::string> used = layout.names();
    std::set<std::string> known{"maximise", "variable_names", "row_names", "notices", "Problem.id", "source"};
    known.insert(used.begin(), used.end());
    if (layout.lower.empty()) known.insert({"lb", "ub", "m", "n"});
    std::set<std::string> unused;
    const auto consider = [&](const auto& variables) {
        for (const auto& variable : variables) {
            if (!known.contains(variable.first) && !isEmptyArray(dataset, variable.first))
                unused.insert(variable.first);
        }
    };
    consider(dataset.texts);
    // The collection's strings say who made the problem, and when.
    std::erase_if(unused, [](const std::string& name) { return name.starts_with("Problem."); });
    consider(dataset.arrays);
    consider(dataset.sparse);
    consider(dataset.unreadable);
    std::erase_if(unused, [](const std::string& name) { return name.starts_with("supplied-"); });
    if (unused.empty()) return;
    refuseStrayParts(dataset, layout, unused, model);
    std::erase_if(used, [&](const std::string& name) { return !gives(dataset, name); });
    model.notices.push_back(
        fmt::format("These variables of the file are not used: {}. The problem is read from {}.",
                    join({unused.begin(), unused.end()}, ", "), join(used, ", ")));
}

}  // namespace

std::size_t Model::addVariable(std::string name, double cost, double least, double most) {
    variableNames.push_back(std::move(name));
    c.push_back(cost);
    lower.push_back(least);
    upper.push_back(most);
    return c.size() - 1;
}

std::size_t Model::addRow(std::string name, double least, double most) {
    rowNames.push_back(std::move(name));
    rowLower.push_back(least);
    rowUpper.push_back(most);
    return rowNames.size() - 1;
}

double boundFromFile(double value) {
    // Some writers round 1e20 down a little.
    return std::abs(value) >= 9.99e19 ? std::copysign(unbounded, value) : value;
}

bool holdsModel(const std::vector<std::string>& names) {
    return layoutOf([&](const std::string& name) { return std::ranges::count(names, name) > 0; }) != nullptr;
}

std::vector<std::string> partNamesOfModels() {
    std::vector<std::string> all;
    for (const Layout& layout : layouts()) std::ranges::copy(layout.names(), std::back_inserter(all));
    return all;
}

std::string expectedNamesOfModel(const std::vector<std::string>& found) {
    std::vector<std::string> each;
    for (const Layout& layout : std::span(layouts()).first(layouts().size() - 1))
        each.push_back(join(layout.names(), ", "));
    std::string expected = "The objective and any other parts of an LP or QP must be named " + join(each, "; or ") +
                           "; or be in a SuiteSparse struct called Problem";
    constexpr std::ptrdiff_t mostListed = 12;
    if (found.empty() || found.front().empty()) return expected;
    return expected + ". The file has " +
           join({found.begin(), found.begin() + std::min(std::ssize(found), mostListed)}, ", ") +
           (std::ssize(found) > mostListed ? " and more" : "");
}

Dataset datasetOf(const Model& model) {
    const std::size_t n = model.c.size();
    return {{{"c", Array::list(model.c)},
             {"constant", Array::scalar(model.constant)},
             {"maximise", Array::scalar(model.maximise ? 1 : 0)},
             {"rl", Array::list(model.rowLower)},
             {"ru", Array::list(model.rowUpper)},
             {"lb", Array::list(model.lower)},
             {"ub", Array::list(model.upper)}},
            {{"A", {model.rowLower.size(), n, model.A}}, {"Q", {n, n, model.Q}}},
            {{"variable_names", model.variableNames}, {"row_names", model.rowNames}, {"notices", model.notices}}};
}

Model modelOf(const Dataset& dataset) {
    const Layout* layout = layoutOf([&](const std::string& name) { return mentions(dataset, name); });
    if (layout == nullptr)
        throw InputError("there is no LP or QP here. " + expectedNamesOfModel(namesIn(dataset.arrays)));
    Model model;
    model.c = costsOf(dataset, *layout);
    const std::size_t n = model.c.size();
    if (n == 0) throw InputError("the problem has no variables");
    for (const double cost : model.c) requireFinite(cost, layout->c);
    if (gives(dataset, layout->constant)) model.constant = dataset.number(layout->constant);
    requireFinite(model.constant, layout->constant);
    model.maximise = dataset.has("maximise") && dataset.number("maximise") != 0;

    for (const RowNames& names : layout->rows) addRows(dataset, names, model);
    model.Q = matrixOf(dataset, layout->Q, n, true).entries;
    model.lower = boundsOf(dataset, layout->lower, n, -unbounded);
    model.upper = boundsOf(dataset, layout->upper, n, unbounded);
    model.notices = dataset.lines("notices");
    if (layout->lower.empty()) {
        takeBoundsFromLastRows(model);
        mirrorIfUpperTriangle(model.Q);
        addSeparateBounds(dataset, model);
    }
    model.variableNames = namesOf(dataset, "variable_names", 'x', n);
    // With two matrices, a row's name tells which it is of.
    if (layout->rows.size() == 1 || dataset.has("row_names"))
        model.rowNames = namesOf(dataset, "row_names", 'r', model.rowLower.size());
    if (!layout->lower.empty() && !mentions(dataset, layout->lower) && layout->c != "f" && layout->c != "q")
        model.notices.push_back("There is no " + layout->lower + ", so the variables have no lower bounds.");
    reportUnusedVariables(dataset, *layout, model);
    return model;
}

}  // namespace ipmscope
