#include "core/study/lessons/arithmetic.hpp"

#include <muParserDLL.h>

#include <map>
#include <memory>
#include <mutex>

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

// muparser's C interface serves whichever C++ library it was built with. It hands texts over in static buffers.
double evaluateArithmetic(const std::string& expression, const std::function<double(const std::string&)>& valueOf) {
    static std::mutex buffers;
    std::unique_lock lock(buffers);
    const std::unique_ptr<void, void (*)(muParserHandle_t)> owner(mupCreate(muBASETYPE_FLOAT), mupRelease);
    muParserHandle_t parser = owner.get();
    const auto check = [&] {
        if (mupError(parser) != 0)
            throw InputError("the expression " + inQuotes(expression) + " is faulty: " + mupGetErrorMsg(parser));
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

}  // namespace ipmscope
