#include "core/study/lessons/arithmetic.hpp"

#include <muParserDLL.h>

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// For an expression that cannot be parsed.
std::optional<std::string> remedyFor(const std::string& expression) {
    if (expression.find_first_of("{}") != std::string::npos) return "write its values without braces";
    if (const std::size_t mark = expression.find('!'); mark != std::string::npos && expression[mark + 1] != '=')
        return "write a == 0 in place of !a";
    if (expression.find_first_of("\\^") != std::string::npos && expression.find('.') == std::string::npos)
        return "if it is part of a formula, put that between two $ signs";
    return std::nullopt;
}

}  // namespace

// muparser's C interface serves whichever C++ library it was built with. It hands texts over in static buffers.
double evaluateArithmetic(const std::string& expression, const std::function<double(const std::string&)>& valueOf) {
    static std::mutex buffers;
    std::unique_lock lock(buffers);
    const std::unique_ptr<void, void (*)(muParserHandle_t)> owner(mupCreate(muBASETYPE_FLOAT), mupRelease);
    muParserHandle_t parser = owner.get();
    const auto check = [&] {
        if (mupError(parser) != 0)
            throw InputError("the expression " + inQuotes(expression) +
                             " is faulty: " + remedyFor(expression).value_or(mupGetErrorMsg(parser)));
    };
    mupDefineNameChars(parser, "0123456789_.abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
    mupSetExpr(parser, lowerCase(expression).c_str());
    check();
    const auto count = static_cast<unsigned>(mupGetExprVarNum(parser));
    check();
    std::map<std::string, double> values;
    for (unsigned k = 0; k < count; ++k) {
        const char* name = nullptr;
        double* place = nullptr;
        mupGetExprVar(parser, k, &name, &place);
        check();
        values[name] = 0;
    }

    lock.unlock();
    for (auto& [name, value] : values) value = valueOf(name);
    lock.lock();
    for (auto& [name, value] : values) mupDefineVar(parser, name.c_str(), &value);
    check();
    const double result = mupEval(parser);
    check();
    return result;
}

std::string slipIn(const std::string& expression) {
    const auto isAmong = [](char letter, std::string_view letters) {
        return letters.find(letter) != std::string::npos;
    };
    // For each open parenthesis, how many comparisons stand in a row.
    std::vector<int> comparisons{0};
    for (std::size_t k = 0; k < expression.size(); ++k) {
        const char letter = expression[k];
        if (letter == '(') comparisons.push_back(0);
        if (letter == ')' && comparisons.size() > 1) comparisons.pop_back();
        if (isAmong(letter, "&|?:,")) comparisons.back() = 0;
        if (letter == ',' && comparisons.size() == 1) return "write numbers without commas, such as 1200 or 0.5";
        if (isAmong(letter, "<>") && ++comparisons.back() > 1) return "write a < b < c as a < b && b < c";
        if (letter == '=' && k > 0 && !isAmong(expression[k - 1], "<>!=") && expression[k + 1] != '=')
            return "write == to test for equality";
    }
    return {};
}

}  // namespace ipmscope
