#include "app/common/problem_arguments.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/file.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"
#include "core/support/version.hpp"
#include "core/system/shell.hpp"

namespace ipmscope {
namespace {

std::string valueName(const Parameter& parameter) {
    if (parameter.kind == Parameter::Kind::Flag) return {};
    if (parameter.isChoice()) return join(parameter.choices, "|");
    if (parameter.kind == Parameter::Kind::Subset) return join(parameter.choices, ",");
    if (parameter.namesFile()) return parameter.choices.empty() ? "FILE" : join(parameter.choices, "|") + "|FILE";
    if (parameter.kind == Parameter::Kind::Text) return "TEXT";
    return parameter.kind == Parameter::Kind::Integer ? "N" : "NUMBER";
}

std::string helpOf(const Parameter& parameter, const Options& defaults) {
    const std::optional<Value> usual =
        defaults.has(parameter.name) ? defaults.at(parameter.name) : parameter.fallback;
    return parameter.help + (usual ? " [" + toText(*usual) + "]" : "");
}

/// Absent if its family cannot be told. A file need not exist for its ending to tell.
std::optional<Request> requestForHelp(const std::string& problem) {
    try {
        return holdsPlainArrays(problem) ? Request{"scan"} : requestFor(problem);
    } catch (const InputError&) {
        const std::string ending = fileExtension(problem);
        return ending == ".lp" || ending == ".mps" || ending == ".qps" ? std::optional(Request{"model"})
                                                                       : std::nullopt;
    }
}

/// What a run with the options given so far would have for the solver's.
Options defaultsForHelp(Request request, const std::map<std::string, CLI::Option*>& options) {
    const Family& family = *findFamily(request.family);
    Dataset data;
    try {
        for (const auto& [name, option] : options) {
            for (const std::string& text : option->results()) request.set(name, text);
        }
        if (family.can.editModel && request.options.has("file")) data = family.import(request.options);
    } catch (const InputError&) {
        // Help is most wanted when something is wrong.
    }
    request.options.setDefaults(family.solvingDefaults(request.options, data));
    addSolverDefaults(request.options);
    return request.options;
}

/// Leaves in the help only what the family takes, with the family's own choices and defaults.
void narrowHelp(const std::map<std::string, CLI::Option*>& options, const Request& request) {
    const Family& family = *findFamily(request.family);
    const Options defaults = defaultsForHelp(request, options);
    for (const auto& [name, option] : options) {
        const Parameter* own = findParameter(family.parameters, name);
        const Parameter* parameter = own != nullptr ? own : findParameter(solverParameters(), name);
        // CLI11 hides an option that is in no group.
        if (own != nullptr || parameter == nullptr)
            option->group(own != nullptr ? "Options of " + family.name : "");
        if (parameter == nullptr) continue;
        option->description(helpOf(*parameter, defaults));
        if (own != nullptr) option->type_name(valueName(*own));
    }
}

/// Each with whose it is. A trace takes only what ends a solve, and has no default tolerance or limit.
std::vector<std::pair<Parameter, std::string>> parametersFor(ProblemArguments::Subject subject) {
    const bool isForTrace = subject == ProblemArguments::Subject::Trace;
    std::vector<std::pair<Parameter, std::string>> all;
    for (const Parameter& parameter : solverParameters()) {
        if (isOptionOfARule(parameter.name)) {
            all.emplace_back(parameter, "the rules");
        } else if (!isForTrace || parameter.name == "rule" || parameter.name == "inner-tol" ||
                   parameter.name == "max-inner") {
            Parameter& added = all.emplace_back(parameter, "the solver").first;
            if (isForTrace) added.fallback.reset();
        }
    }
    for (const Family& family : isForTrace ? std::span<const Family>() : families()) {
        for (const Parameter& parameter : family.parameters) all.emplace_back(parameter, family.name);
    }
    return all;
}

CLI::Option* declareSubject(CLI::App& command, ProblemArguments::Subject subject) {
    using enum ProblemArguments::Subject;
    if (subject == Trace)
        return command.add_option("TRACE", "A table with outer, inner and any of the quantities")->required();
    if (subject == Problem)
        return command.add_option(
            "PROBLEM",
            "tomography, scan, sensing, pde, or a file: LP, MPS, QPS, MAT, NPZ, HDF5, or a scan with its "
            "geometry. With --help, only its options are listed.");
    return command
        .add_option("PROBLEM",
                    "A problem as for solve, a folder of them, or a list with one and its options on each line")
        ->expected(0, -1)
        ->allow_extra_args();
}

}  // namespace

ProblemArguments::ProblemArguments(CLI::App& command, Subject subject, const std::vector<std::string>& except)
    : problem_(declareSubject(command, subject)) {
    // Families may share a name and differ in the rest, so a flag is checked only once the problem is known.
    std::vector<std::pair<const Parameter*, std::string>> declared;
    std::map<std::string, std::vector<std::string>> owners;
    std::map<std::string, std::string> helps;
    const auto note = [&](const Parameter& parameter, const std::string& owner) {
        if (parameter.name == "file" || std::ranges::count(except, parameter.name) > 0) return;
        const std::string help = helpOf(parameter, {});
        std::vector<std::string>& named = owners[parameter.name];
        if (named.empty()) {
            declared.emplace_back(&parameter, valueName(parameter));
            helps[parameter.name] = help;
        } else if (helps[parameter.name] != help) {
            const std::string choices = parameter.isChoice() ? join(parameter.choices, "|") + ". " : "";
            helps[parameter.name] += fmt::format("\nFor {}: {}{}", owner, choices, help);
        }
        named.push_back(owner);
    };
    const auto offered = parametersFor(subject);
    for (const auto& [parameter, owner] : offered) note(parameter, owner);
    for (const auto& [parameter, value] : declared) {
        const std::string flag = "--" + parameter->name;
        const std::string& help = helps[parameter->name];
        CLI::Option* option = parameter->kind == Parameter::Kind::Flag
                                  ? command.add_flag(flag, help)
                                  : command.add_option(flag, help)
                                        ->type_name(value)
                                        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
        options_[parameter->name] = option->group("Options of " + join(owners[parameter->name], " and "));
    }
    if (subject == Subject::Trace) {
        command.footer(
            "The rule is indicators by default. --inner-tol and --max-inner hold only if they are given.");
        return;
    }
    command.footer(
        "Defaults depend on the problem; name one with --help to see its own. An LP's or QP's file is a "
        "\"model\".");
#if CLI11_VERSION_MAJOR * 100 + CLI11_VERSION_MINOR >= 206
    // These versions would answer --help before they look at any argument.
    problem_->callback_priority(CLI::CallbackPriority::FirstPreHelp);
#endif
    problem_->each([&command, options = options_](const std::string& problem) {
        if (command.get_help_ptr()->count() == 0) return;
        if (const auto request = requestForHelp(problem)) narrowHelp(options, *request);
    });
}

bool ProblemArguments::anyOptionBut(const std::string& name) const {
    return std::ranges::any_of(options_,
                               [&](const auto& entry) { return entry.first != name && entry.second->count() > 0; });
}

int ProblemArguments::threads() const {
    const std::vector<std::string>& given = options_.at("threads")->results();
    return given.empty() ? 0
                         : static_cast<int>(std::get<std::int64_t>(
                               findParameter(solverParameters(), "threads")->parse(given.back())));
}

std::string ProblemArguments::flags() const {
    std::string text;
    for (const auto& [name, option] : options_) {
        for (const std::string& value : option->results())
            text += fmt::format(" --{}={}", name, os::posixWord(value));
    }
    return text;
}

Request ProblemArguments::request() const {
    if (problem().empty()) throw InputError("name a PROBLEM: tomography, scan, sensing, pde or a file");
    return appliedTo(requestFor(problem()));
}

Request ProblemArguments::appliedTo(Request request) const {
    for (const auto& [name, option] : options_) {
        for (const std::string& text : option->results()) request.set(name, text);
    }
    return request;
}

std::optional<int> parseArguments(CLI::App& app, int argc, char** argv) {
    app.set_version_flag("--version", programAndVersion());
    try {
        app.parse(argc, argv);
    } catch (const CLI::Success& answered) {
        return app.exit(answered);
    } catch (const CLI::ParseError& error) {
        throw InputError(fmt::format("{}; see --help", error.what()));
    }
    return std::nullopt;
}

int reportingErrors(const std::string& program, const std::function<int()>& body) {
    std::string cause;
    try {
        const int status = body();
        if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) return status;
        cause = "cannot write to standard output";
    } catch (const Cancelled&) {
        fmt::print(stderr, "{}: cancelled\n", program);
        return exitNoOptimum;
    } catch (const std::bad_alloc&) {
        cause = "there is not enough memory for this problem";
    } catch (const std::exception& error) {
        cause = error.what();
    }
    fmt::print(stderr, "{}: {}\n", program, cause);
    return exitBadInput;
}

}  // namespace ipmscope
