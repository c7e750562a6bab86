#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/io/file.hpp"
#include "core/io/table/cells.hpp"
#include "core/io/text_file.hpp"
#include "core/study/benches/problem_set.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

struct OptimumRow {
    std::filesystem::path file;
    double objective;
    std::size_t line;
};

/// By the name of the file, without its folders.
using OptimumRows = std::multimap<std::string, OptimumRow>;

OptimumRows readOptima(const std::string& path) {
    OptimumRows rows;
    std::vector<std::string> headings;
    char separator = 0;
    forEachLine(readText(path), [&](std::string_view line, std::size_t number) {
        const auto place = [&](const char* name) {
            return static_cast<std::size_t>(std::ranges::find(headings, name) - headings.begin());
        };
        if (std::max(place("file"), place("objective")) >= headings.size()) {
            separator = table::separatorOf(line);
            headings.clear();
            for (const table::Cell& cell : table::cellsOf(line, separator))
                headings.push_back(lowerCase(cell.text));
            return;
        }
        const std::vector<table::Cell> cells = table::cellsOf(line, separator);
        if (trim(line).starts_with('#') || cells.size() <= std::max(place("file"), place("objective"))) return;
        const table::Cell& value = cells[place("objective")];
        if (value.text.empty() || value.isMissing() || !std::isfinite(value.number().value_or(0))) return;
        if (!value.number() || cells.size() > headings.size())
            failAtLine(number, inQuotes(line) + " has no one number as its objective");
        std::string file(cells[place("file")].text);
        std::ranges::replace(file, '\\', '/');
        rows.emplace(fileName(file),
                     OptimumRow{std::filesystem::path(file).lexically_normal(), *value.number(), number});
    });
    if (rows.empty()) throw InputError("there are no rows under the headings 'file' and 'objective'");
    return rows;
}

constexpr std::ptrdiff_t isThatFile = 1000;

/// How well a row's path fits a problem's: the number of parts in which their ends agree, or 0 if it is another's.
std::ptrdiff_t fitOf(const std::filesystem::path& row, const std::filesystem::path& problem,
                     const std::filesystem::path& tableFolder) {
    const std::string besideTable = (tableFolder / row).string();
    const std::string found = FileStamp(besideTable).isThere ? besideTable : row.string();
    if (FileStamp(found).isThere && areOneFile(found, problem.string())) return isThatFile;
    if (!row.has_parent_path()) return 1;
    if (FileStamp(found).isThere) return 0;
    // The table may come from another machine, so what lies above the file's own folder may differ.
    const std::vector<std::filesystem::path> ours(problem.begin(), problem.end());
    const std::vector<std::filesystem::path> theirs(row.begin(), row.end());
    const std::ptrdiff_t shared =
        std::mismatch(ours.rbegin(), ours.rend(), theirs.rbegin(), theirs.rend()).first - ours.rbegin();
    return shared > 1 ? shared : 0;
}

struct Match {
    const OptimumRow* row = nullptr;
    std::ptrdiff_t fit = 0;
};

Match bestRowFor(const std::string& source, const OptimumRows& rows, const std::filesystem::path& tableFolder) {
    std::multimap<std::ptrdiff_t, const OptimumRow*, std::greater<>> fits;
    for (auto [entry, end] = rows.equal_range(fileName(source)); entry != end; ++entry)
        fits.emplace(fitOf(entry->second.file, source, tableFolder), &entry->second);
    if (fits.empty() || fits.begin()->first == 0) return {};
    const auto [fit, best] = *fits.begin();
    for (auto [entry, end] = fits.equal_range(fit); entry != end; ++entry) {
        if (entry->second->objective != best->objective)
            failAtLine(entry->second->line,
                       fmt::format("this row and line {} give two optima for {}", best->line, source));
    }
    return {best, fit};
}

}  // namespace

void addOptima(ProblemSet& set, const std::string& path) {
    set.files.push_back(path);
    namingFile(path, [&] {
        const OptimumRows rows = readOptima(path);
        std::vector<Match> matches;
        // For each row, the problem that it fits best.
        std::map<const OptimumRow*, std::size_t> owners;
        for (const BenchProblem& problem : set.problems) {
            const Match& match =
                matches.emplace_back(bestRowFor(problem.source, rows, std::filesystem::path(path).parent_path()));
            std::size_t& owner = owners.try_emplace(match.row, matches.size() - 1).first->second;
            if (match.fit > matches[owner].fit) owner = matches.size() - 1;
        }
        for (std::size_t k = 0; k < matches.size(); ++k) {
            const auto [row, fit] = matches[k];
            if (row == nullptr || fit < matches[owners[row]].fit) continue;
            const std::string& owner = set.problems[owners[row]].source;
            if (const std::string& source = set.problems[k].source; source != owner && !areOneFile(source, owner))
                failAtLine(row->line, fmt::format("{} could be {} or {}; give its folder too",
                                                  inQuotes(row->file.string()), owner, source));
            set.problems[k].optimum = row->objective;
        }
    });
    if (const auto lacking = std::ranges::count(set.problems, std::optional<double>(), &BenchProblem::optimum))
        set.notices.push_back(
            fmt::format("{} of {} problems have no optimum in {}.", lacking, set.problems.size(), path));
}

}  // namespace ipmscope
