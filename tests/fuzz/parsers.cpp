#include <cstdlib>
#include <functional>
#include <map>

#include "core/io/mat/versions.hpp"
#include "core/io/matrix_market.hpp"
#include "core/io/models/lp/lp.hpp"
#include "core/io/models/lp/lp_writer.hpp"
#include "core/io/models/mps.hpp"
#include "core/io/mrc.hpp"
#include "core/io/npy.hpp"
#include "core/io/table/table.hpp"
#include "core/io/text_file.hpp"
#include "core/ipm/rules/formula/expression.hpp"
#include "core/problems/trace/trace_solves.hpp"
#include "core/problems/trace/trace_table.hpp"
#include "core/study/lessons/lesson.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

void require(bool holds) {
    if (!holds) std::abort();
}

void requireInside(const std::vector<Triplet>& entries, std::size_t rows, std::size_t columns) {
    for (const Triplet& entry : entries) require(entry.row < rows && entry.column < columns);
}

void requireWhole(const Array& array) {
    std::size_t count = 1;
    for (const std::size_t length : array.shape) count *= length;
    require(count == array.values.size());
}

/// Each must give something sound or throw InputError.
const std::map<std::string, void (*)(const std::string&)> parsers{
    {"csv",
     [](const std::string& bytes) {
         const auto kind = static_cast<TableUse::Kind>(bytes.size() % 4);
         const Table table = parseTable(decodeText(bytes), {kind, bytes.size() / 4 % 6});
         requireWhole(table.numbers);
         require(!table.numbers.values.empty() &&
                 (table.angles.empty() || table.angles.size() == table.numbers.shape[0]));
     }},
    {"mat",
     [](const std::string& bytes) {
         const Dataset dataset = parseMat5(std::string(matHeaderSize - 2, ' ') + "IM" + bytes);
         for (const auto& [name, array] : dataset.arrays) requireWhole(array);
         for (const auto& [name, matrix] : dataset.sparse)
             requireInside(matrix.entries, matrix.rows, matrix.columns);
     }},
    {"trace", [](const std::string& bytes) { require(!solvesOfTrace(parseTrace(decodeText(bytes)), {}).empty()); }},
    {"formula",
     [](const std::string& bytes) {
         const std::vector<InnerRecord> history(4);
         parseFormula(bytes).holdsAt(history, {{}, {}, {}});
     }},
    {"npy", [](const std::string& bytes) { requireWhole(parseNpy(bytes)); }},
    {"mrc",
     [](const std::string& bytes) {
         requireWhole(MrcHeader(bytes, static_cast<double>(bytes.size())).array(bytes));
     }},
    {"mtx",
     [](const std::string& bytes) {
         const SparseArray matrix = parseMatrixMarket(decodeText(bytes));
         requireInside(matrix.entries, matrix.rows, matrix.columns);
     }},
    {"mps",
     [](const std::string& bytes) {
         const Model model = modelOf(datasetOf(parseMps(decodeText(bytes))));
         requireInside(model.A, model.rowNames.size(), model.c.size());
         requireInside(model.Q, model.c.size(), model.c.size());
     }},
    {"lp",
     [](const std::string& bytes) {
         const std::string text = decodeText(bytes);
         Model model = modelOf(datasetOf(parseLp(text)));
         requireInside(model.A, model.rowNames.size(), model.c.size());
         requireInside(model.Q, model.c.size(), model.c.size());
         // What a drag writes into the text must read back.
         model.c.back() = 2.5;
         model.lower.back() = -1;
         if (!model.rowUpper.empty()) model.rowUpper.back() = 7;
         const Model again = parseLp(withNumbersOf(model, text));
         require(again.lower == model.lower && again.rowUpper.size() == model.rowUpper.size());
     }},
    {"lesson", [](const std::string& bytes) {
         // No file that the input names is ever opened.
         const auto resolve = [](const std::string& problem) {
             return Request{findFamily(problem) != nullptr ? problem : "model"};
         };
         for (const LessonStep& step : parseLesson(decodeText(bytes), resolve).steps)
             require(!step.scene.shown.empty() && !step.lastScene().shown.empty());
     }}};

}  // namespace
}  // namespace ipmscope

/// IPMSCOPE_PARSER names the one to fuzz.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
    static const char* const name = std::getenv("IPMSCOPE_PARSER");
    static const auto parse = ipmscope::parsers.at(name != nullptr ? name : "mps");
    try {
        parse({data, size});
    } catch (const ipmscope::InputError&) {
        // A refusal is a sound answer.
    }
    return 0;
}
