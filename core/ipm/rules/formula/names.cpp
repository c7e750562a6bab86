#include "core/ipm/rules/formula/names.hpp"

#include <algorithm>

#include "core/ipm/rules/context_fields.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

using Source = FormulaName::Source;
using Scope = const FormulaScope&;

void addNamesOfIteration(std::vector<FormulaName>& names) {
    names.push_back({"inner", Source::Iteration, "The inner iteration, from 1",
                     [](const InnerRecord& record, Scope) { return record.inner; }});
    for (std::size_t k = 0; k < quantityNames.size(); ++k) {
        names.push_back(
            {std::string(quantityNames.at(k)),
             Source::Iteration,
             {},
             [k](const InnerRecord& record, Scope) { return record.values.at(k).value_or(absentValue); },
             static_cast<Quantity>(k)});
    }
    for (const auto& own : optionalRecordFields) {
        names.push_back(
            {std::string(own.name), Source::Iteration, std::string(own.meaning),
             [&own](const InnerRecord& record, Scope) { return (record.*own.field).value_or(absentValue); }});
    }
}

void addNamesOfOuterIteration(std::vector<FormulaName>& names) {
    const auto add = [&](std::string_view name, std::string_view meaning, const auto& value) {
        names.push_back({std::string(name), Source::OuterIteration, std::string(meaning),
                         [value](const InnerRecord&, Scope scope) { return value(scope); }});
    };
    add("outer", "The outer iteration, from 1", [](Scope scope) { return scope.context.id.outer; });
    add("solve", "0 for the predictor, and then the corrector's number",
        [](Scope scope) { return scope.context.id.solve; });
    add("tolerance", "The relative residual that ends this solve in any case",
        [](Scope scope) { return residualTolerance(scope.settings, scope.context); });
    add("past_stop", "Always 0, since a rule is asked only until it stops", [](Scope) { return 0; });
    for (const ContextField& field : contextFields)
        add(field.name, field.meaning, [&field](Scope scope) { return field.of(scope.context); });
    for (const auto& own : optionalContextFields)
        add(own.name, own.meaning,
            [&own](Scope scope) { return (scope.context.*own.field).value_or(absentValue); });
}

void addNamesOfSettings(std::vector<FormulaName>& names) {
    const auto add = [&](const std::string& option, const char* meaning, const auto& value) {
        std::string name = option;
        std::ranges::replace(name, '-', '_');
        names.push_back({name, Source::Setting, meaning,
                         [value](const InnerRecord&, Scope scope) { return value(scope); }, std::nullopt, option});
    };
    add("eps", "ε, times the tightening",
        [](Scope scope) { return scope.settings.eps * scope.context.tightening; });
    add("itstart", "The first iteration at which to stop", [](Scope scope) { return scope.settings.itstart; });
    for (std::size_t k = 0; k < freeParameters.size(); ++k)
        add(std::string(freeParameters.at(k)), "A parameter of your own, with a slider",
            [k](Scope scope) { return scope.parameters.at(k); });
    add("window", "How many changes a var averages", [](Scope scope) { return scope.settings.window; });
    add("tol0", "The first tolerance of vartol", [](Scope scope) { return scope.settings.tol0; });
    add("inner-tol", "The inner tolerance, as it was given", [](Scope scope) { return scope.settings.innerTol; });
    add("tol", "The outer tolerance", [](Scope scope) { return scope.settings.tol; });
}

}  // namespace

std::string bareName(std::string_view heading) {
    std::string name = lowerCase(heading);
    std::erase_if(name, [](unsigned char letter) { return letter < 0x80 && std::isalnum(letter) == 0; });
    return name;
}

const std::vector<FormulaName>& formulaNames() {
    static const std::vector<FormulaName> names = [] {
        std::vector<FormulaName> all;
        addNamesOfIteration(all);
        addNamesOfOuterIteration(all);
        addNamesOfSettings(all);
        return all;
    }();
    return names;
}

}  // namespace ipmscope
