#pragma once

#include <CLI/CLI.hpp>

#include "core/study/requests/request.hpp"

namespace ipmscope {

constexpr int exitNoOptimum = 1;
constexpr int exitBadInput = 2;

/// The PROBLEM of a command line, with a flag for every parameter of every family and of the solver.
class ProblemArguments {
public:
    enum class Subject { Problem, Problems, Trace };

    /// The flags in `except` are left for the command to declare.
    explicit ProblemArguments(CLI::App& command, Subject subject = Subject::Problem,
                              const std::vector<std::string>& except = {});

    /// Empty if none was given.
    std::string problem() const { return problems().empty() ? "" : problems().front(); }
    const std::vector<std::string>& problems() const { return problem_->results(); }
    bool anyOption() const { return anyOptionBut({}); }
    bool anyOptionBut(const std::string& name) const;
    /// As --threads gives it; 0 without. Throws InputError for a value out of range.
    int threads() const;
    /// The options as one text, for problems that are not known yet.
    std::string flags() const;

    /// These throw InputError for a value out of range, or an option that is not the family's.
    Request request() const;
    Request appliedTo(Request request) const;

private:
    CLI::Option* problem_;
    std::map<std::string, CLI::Option*> options_;
};

/// Parses, and answers --help and --version. Returns the exit status if the program should end now.
std::optional<int> parseArguments(CLI::App& app, int argc, char** argv);

/// Runs a program's body, and turns what it throws into a message and an exit status.
int reportingErrors(const std::string& program, const std::function<int()>& body);

}  // namespace ipmscope
