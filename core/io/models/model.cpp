#include "core/io/models/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <tuple>

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();

/// What a layout calls each part. A bound that it lacks has an empty name.
struct Layout {
    std::string A, c, Q, constant, rowLower, rowUpper, lower, upper;
};

const std::vector<Layout>& layouts() {
    static const std::vector<Layout> all{{"A", "c", "Q", "constant", "rl", "ru", "lb", "ub"},
                                         {"A", "q", "P", "r", "l", "u", "", ""},
                                         {"Problem.A", "Problem.aux.c", "", "Problem.aux.z0", "Problem.b",
                                          "Problem.b", "Problem.aux.lo", "Problem.aux.hi"}};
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

const Layout* layoutOf(const Dataset& dataset) {
    const auto found = std::ranges::find_if(layouts(), [&](const Layout& layout) {
        return mentions(dataset, layout.A) && mentions(dataset, layout.c);
    });
    return found == layouts().end() ? nullptr : &*found;
}

void requireFinite(double value, const std::string& name) {
    if (!std::isfinite(value)) throw InputError(inQuotes(name) + " holds a number that is not finite");
}

std::vector<double> boundsOf(const Dataset& dataset, const std::string& name, std::size_t size, double absent) {
    std::vector<double> bounds =
        name.empty() || isEmptyArray(dataset, name) ? std::vector(size, absent) : listOf(dataset, name, size);
    for (double& bound : bounds) {
        bound = boundFromFile(bound);
        if (std::isnan(bound) || bound == -absent)
            throw InputError(fmt::format("{} holds the bound {}", inQuotes(name), bound));
    }
    return bounds;
}

SparseArray matrixOf(const Dataset& dataset, const std::string& name, std::size_t columns, bool square) {
    SparseArray matrix = dataset.matrix(name);
    const bool empty = matrix.rows == 0;
    if (!empty && (matrix.columns != columns || (square && matrix.rows != columns))) {
        throw InputError(fmt::format("{} is {} × {}, but there are {} variables", inQuotes(name), matrix.rows,
                                     matrix.columns, columns));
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
        model.notices.push_back(fmt::format("The file's {} bounds the variables, as well as l ≤ Ax ≤ u.", name));
    }
}

/// A variable that the layout has no place for may be a part of the problem under another name.
void reportUnusedVariables(const Dataset& dataset, const Layout& layout, Model& model) {
    std::set<std::string> known{layout.A,        layout.c,     layout.Q,     layout.constant, layout.rowLower,
                                layout.rowUpper, layout.lower, layout.upper, "maximise",      "variable_names",
                                "row_names",     "notices",    "Problem.id", "source"};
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
    if (unused.empty()) return;
    std::vector<std::string> used{layout.Q,        layout.c,        layout.constant, layout.A,
                                  layout.rowLower, layout.rowUpper, layout.lower,    layout.upper};
    std::erase(used, "");
    used.erase(std::unique(used.begin(), used.end()), used.end());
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

bool holdsModel(const Dataset& dataset) {
    return layoutOf(dataset) != nullptr;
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
    const Layout* layout = layoutOf(dataset);
    if (layout == nullptr)
        throw InputError("there is no LP or QP here: expected A with c, A with q, or a struct Problem");
    Model model;
    model.c = listOf(dataset, layout->c, std::nullopt);
    const std::size_t n = model.c.size();
    if (n == 0) throw InputError("the problem has no variables");
    for (const double cost : model.c) requireFinite(cost, layout->c);
    if (gives(dataset, layout->constant)) model.constant = dataset.number(layout->constant);
    requireFinite(model.constant, layout->constant);
    model.maximise = dataset.has("maximise") && dataset.number("maximise") != 0;

    SparseArray A = matrixOf(dataset, layout->A, n, false);
    model.A = std::move(A.entries);
    if (gives(dataset, layout->Q)) model.Q = matrixOf(dataset, layout->Q, n, true).entries;
    // The right-hand side of equations is no bound that could be left out.
    if (layout->rowLower == layout->rowUpper) listOf(dataset, layout->rowLower, A.rows);
    model.rowLower = boundsOf(dataset, layout->rowLower, A.rows, -unbounded);
    model.rowUpper = boundsOf(dataset, layout->rowUpper, A.rows, unbounded);
    model.lower = boundsOf(dataset, layout->lower, n, -unbounded);
    model.upper = boundsOf(dataset, layout->upper, n, unbounded);
    model.notices = dataset.lines("notices");
    if (layout->lower.empty()) {
        takeBoundsFromLastRows(model);
        mirrorIfUpperTriangle(model.Q);
        addSeparateBounds(dataset, model);
    }
    model.variableNames = namesOf(dataset, "variable_names", 'x', n);
    model.rowNames = namesOf(dataset, "row_names", 'r', model.rowLower.size());
    reportUnusedVariables(dataset, *layout, model);
    return model;
}

}  // namespace ipmscope
