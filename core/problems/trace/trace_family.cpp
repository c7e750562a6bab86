#include "core/problems/trace/trace_family.hpp"

#include <algorithm>

#include "core/io/file.hpp"
#include "core/io/text_file.hpp"
#include "core/problems/trace/trace_table.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

Dataset importTrace(const Options& options) {
    const std::string path = traceOptions().read(options).file;
    const auto read = [&] {
        const std::string text = readText(path);
        try {
            return parseTrace(text);
        } catch (const InputError& error) {
            // The solver may be in the middle of writing a row.
            const std::size_t end = text.rfind('\n');
            const auto lastLine = static_cast<std::size_t>(std::ranges::count(text, '\n') + 1);
            if (end == std::string::npos || error.fault().line != lastLine) throw;
            Dataset trace = parseTrace(std::string_view(text).substr(0, end));
            trace.texts["notices"].push_back("The last line, " + inQuotes(text.substr(end + 1)) +
                                             ", is not whole, and is left out.");
            return trace;
        }
    };
    return namingFile(path, read, "file");
}

/// Our own tolerance and limit were not the other solver's, so they hold only if the user gives them.
Options traceDefaults(const Options& chosen, const Dataset& /*data*/) {
    return {{"rule", SolverChoices(chosen).hasFormula ? "formula" : "indicators"},
            {"inner-tol", 1e-16},
            {"max-inner", 1'000'000}};
}

}  // namespace

const OptionTable<TraceOptions>& traceOptions() {
    static const OptionTable<TraceOptions> table{{&TraceOptions::file,
                                                  {.name = "file",
                                                   .label = "File",
                                                   .kind = Parameter::Kind::File,
                                                   .help = "A table with a row for each inner iteration.",
                                                   .prominent = true}}};
    return table;
}

Family traceFamily() {
    return {.name = "trace",
            .title = "Another solver's trace",
            .parameters = traceOptions().parameters(),
            .import = importTrace,
            .solvingDefaults = traceDefaults,
            .opens = isTraceFile,
            .needsFile = true,
            .can = {.rebuild = false, .showSolution = false, .followFile = true}};
}

}  // namespace ipmscope
