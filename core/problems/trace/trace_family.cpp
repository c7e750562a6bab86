#include "core/problems/trace/trace_family.hpp"

#include <algorithm>

#include "core/io/file.hpp"
#include "core/io/text_file.hpp"
#include "core/problems/trace/trace_table.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

Dataset importTrace(const Options& options) {
    const std::string path = options.text("file");
    const auto read = [&] {
        const std::string text = readText(path);
        try {
            return parseTrace(text);
        } catch (const InputError& error) {
            // The solver may be in the middle of writing a row.
            const std::size_t end = text.rfind('\n');
            const std::string lastLine = "line " + std::to_string(std::ranges::count(text, '\n') + 1) + ":";
            if (end == std::string::npos || !std::string_view(error.what()).starts_with(lastLine)) throw;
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
    return {{"rule", chosen.has("stop-when") ? "formula" : "indicators"},
            {"inner-tol", 1e-16},
            {"max-inner", 1'000'000}};
}

}  // namespace

Family traceFamily() {
    return {.name = "trace",
            .title = "Another solver's trace",
            .parameters = {{.name = "file",
                            .label = "File",
                            .kind = Parameter::Kind::File,
                            .help = "A table with a row for each inner iteration.",
                            .prominent = true}},
            .import = importTrace,
            .solvingDefaults = traceDefaults,
            .opens = isTraceFile,
            .needsFile = true};
}

}  // namespace ipmscope
