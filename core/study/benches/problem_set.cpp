#include "core/study/benches/problem_set.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "core/io/file.hpp"
#include "core/io/text_file.hpp"
#include "core/problems/trace/trace_table.hpp"
#include "core/study/jobs/job_store.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

namespace fs = std::filesystem;

bool isFolder(const std::string& path) {
    std::error_code ignored;
    return fs::is_directory(path, ignored);
}

bool hasEndingOfProblem(const std::string& path) {
    static const std::set<std::string> endings{".lp",  ".mps", ".qps",  ".sif", ".mat",
                                               ".npz", ".h5",  ".hdf5", ".nxs", ".nx"};
    return endings.contains(fileExtension(path));
}

/// Whether it is text, but no model. Netlib's files have no ending, so only what they hold can tell.
bool isOtherText(const std::string& path) {
    if (hasEndingOfProblem(path) || formatOf(path) != FileFormat::Text) return false;
    bool hasRows = false;
    forEachLine(readText(path),
                [&](std::string_view line, std::size_t) { hasRows = hasRows || upperCase(trim(line)) == "ROWS"; });
    return !hasRows;
}

bool belongsToFolder(const std::string& path) {
    try {
        if (isFolder(path) || fileName(path).starts_with('.') || isStudyFile(path)) return false;
        return hasEndingOfProblem(path) || (formatOf(path) == FileFormat::Text && !isOtherText(path));
    } catch (const InputError&) {
        return hasEndingOfProblem(path);
    }
}

std::string absolutePath(const std::string& path) {
    return fs::absolute(path).lexically_normal().string();
}

/// In a line of a list. A path may have blanks without quotes, since only options or a comment can follow it.
std::size_t endOfPath(std::string_view line) {
    const std::size_t closing = line.front() == '"' || line.front() == '\'' ? line.find(line.front(), 1) : 0;
    std::size_t blank = line.find_first_of(" \t", closing == std::string_view::npos ? 0 : closing);
    while (blank < line.size() && !line.substr(blank + 1).starts_with("--") &&
           !line.substr(blank + 1).starts_with('#'))
        blank = line.find_first_of(" \t", blank + 1);
    return std::min(blank, line.size());
}

class Collector {
public:
    explicit Collector(std::string flags) : flags_(std::move(flags)) { parseFlags(flags_); }

    void take(const std::string& source) {
        if (isProblemSet(source) && !isFolder(source)) return takeList(source);
        takeProblem(source, {}, {});
    }

    ProblemSet finish() {
        std::map<std::string, int> uses;
        for (const BenchProblem& problem : set_.problems) ++uses[problem.name];
        std::map<std::string, int> seen;
        for (BenchProblem& problem : set_.problems) {
            if (uses[problem.name] > 1 && findFamily(problem.source) == nullptr)
                problem.name.insert(0, fs::path(problem.source).parent_path().filename().string() + "/");
            if (const int use = ++seen[problem.name]; use > 1) problem.name += fmt::format(" ({})", use);
        }
        return std::move(set_);
    }

private:
    void takeProblem(const std::string& word, const std::string& flags, const std::string& folder) {
        const bool isFamily = findFamily(word) != nullptr;
        const std::string source = isFamily ? word : absolutePath(pathIn(folder, word));
        if (!isFamily && isFolder(source)) return takeFolder(source, flags, folder);
        const std::string name = (isFamily ? word : fileName(source)) + (flags.empty() ? "" : " ") + flags;
        set_.problems.push_back(
            {name, source, std::string(trim(flags_ + " " + flags)), folder.empty() ? absolutePath(".") : folder});
    }

    void takeFolder(const std::string& path, const std::string& flags, const std::string& folder) {
        std::vector<std::string> skipped;
        for (const std::string& file : filesIn(path, "")) {
            belongsToFolder(file) ? takeProblem(file, flags, folder) : skipped.push_back(fileName(file));
        }
        constexpr std::size_t mostNamed = 5;
        if (const std::size_t count = skipped.size(); count > mostNamed) {
            skipped.resize(mostNamed);
            skipped.push_back(fmt::format("and {} more", count - mostNamed));
        }
        if (!skipped.empty())
            set_.notices.push_back(fmt::format("In {}, these are not taken for problems: {}.",
                                               fileName(fs::path(path + "/").parent_path().string()),
                                               join(skipped, ", ")));
    }

    void takeList(const std::string& path) {
        set_.files.push_back(path);
        const std::string folder = fs::path(absolutePath(path)).parent_path().string();
        namingFile(path, [&] {
            forEachLine(readText(path), [&](std::string_view line, std::size_t number) {
                try {
                    takeLine(line, folder);
                } catch (const InputError& error) {
                    failAtLine(number, error.what());
                }
            });
        });
    }

    void takeLine(std::string_view whole, const std::string& folder) {
        const std::string_view line = trim(whole);
        if (line.empty() || line.starts_with('#')) return;
        const std::size_t end = endOfPath(line);
        std::string word(trim(line.substr(0, end)));
        const auto exists = [&] {
            const std::string named = pathIn(folder, word);
            return FileStamp(named).isThere || isFolder(named);
        };
        if (!exists() && (word.starts_with('"') || word.starts_with('\''))) word = join(shellWords(word), " ");
        if (!exists()) std::ranges::replace(word, '\\', '/');
        std::string flags;
        for (const std::string& each : shellWords(line.substr(end), true))
            flags.append(flags.empty() ? "" : " ").append(os::posixWord(each));
        parseFlags(flags);
        takeProblem(findFamily(lowerCase(word)) != nullptr && !exists() ? lowerCase(word) : word, flags, folder);
    }

    std::string flags_;
    ProblemSet set_;
};

}  // namespace

bool isProblemSet(const std::string& path) {
    if (findFamily(path) != nullptr) return false;
    try {
        return isFolder(path) || (FileStamp(path).isThere && isOtherText(path) && !isTraceFile(path));
    } catch (const InputError&) {
        return false;
    }
}

ProblemSet collectProblems(const std::vector<std::string>& sources, const std::string& flags) {
    Collector collector(flags);
    for (const std::string& source : sources) collector.take(source);
    return collector.finish();
}

}  // namespace ipmscope
