#pragma once

#include "core/study/requests/built_problem.hpp"
#include "core/study/requests/flags.hpp"
#include "core/study/requests/input_files.hpp"
#include "core/study/requests/supplied.hpp"

namespace ipmscope {

/// What the user asked for: a family, and only the options that they chose.
struct Request {
    std::string family;
    Options options{};
    Supplied supplied{};

    /// The family's parameter of this name, or the solver's. Throws InputError if there is none.
    const Parameter& parameter(const std::string& name) const;
    /// Parses and sets an option. One that may be repeated is added to.
    void set(const std::string& name, std::string_view text);
    /// Sets an option in place of those that it excludes, or without a value, takes it back to its default.
    void change(const std::string& name, const std::optional<Value>& value);
    /// A copy in which every option has been through `set`, as those from a program or a file have not.
    Request validated() const;
    /// A copy with these options set.
    Request with(const Options& changes) const;
    Abilities can() const;
    /// Whether it has arrays or functions from a program, so that no command line can ask for it.
    bool isSupplied() const { return supplied.data || supplied.isCodeUsedBy(options); }
    /// Why its problem cannot be built, as the middle of a sentence; empty if it can.
    std::string whyNotRebuilt() const;

    bool operator==(const Request&) const = default;
};

/// For a family's name, or for a file that some family opens. Throws InputError otherwise.
Request requestFor(const std::string& problem);

/// Whether this is a folder, or a file of arrays, which could be imported as a scan, and not a whole problem.
bool holdsPlainArrays(const std::string& path);

/// Throws InputError unless its problem can be built.
void requireProblem(const Request& request);

/// All that there is to know about a run before it starts. It is plain data, and enough to build the run again.
struct Setup {
    Request request;
    /// Every option, with the defaults filled in.
    Options inForce;
    std::shared_ptr<const Dataset> data;
    Description description;
    bool hasEqualities = false;
    /// The files as they were when `data` was read from them; empty if that is not known. It is not saved.
    std::vector<FileStamp> stamps{};

    Abilities can() const { return request.can(); }
    /// Asks for the same run again, whatever today's defaults are.
    Request asInForce() const { return {request.family, inForce, request.supplied}; }
};

struct Prepared {
    Setup setup;
    /// Null for a trace.
    std::shared_ptr<const BuiltProblem> problem;
    SolverSettings settings;

    /// Throws InputError for a trace.
    const Instance& instance() const;
};

/// Reads the request's files, unless `data` already holds them, settles its options, and builds its problem if
/// that is not at hand. Under --mend auto, the setup's request has the kept remedies in its place. Throws
/// InputError or Cancelled.
Prepared prepare(const Request& request, std::shared_ptr<const Dataset> data = nullptr,
                 const std::stop_token& stop = {});

/// The same with the `data` of an earlier setup, unless the files have changed since its `stamps`. They are then
/// read again, with a notice. Files that are gone leave the data as they are.
Prepared prepareAfresh(const Request& request, std::shared_ptr<const Dataset> data,
                       const std::vector<FileStamp>& stamps, const std::stop_token& stop = {});

/// Whether two requests read the same files in the same way, so that one's data serve the other.
bool shareData(const Request& a, const Request& b);

/// Whether two setups read the same files in the same way, and found other numbers in them.
bool hasChangedData(const Setup& a, const Setup& b);

/// Whether two setups pose the same problem, whatever the solver's options.
bool poseSameProblem(const Setup& a, const Setup& b);

/// The shell command that makes this run, or a shell's comment on why there is none.
std::string commandLine(const Request& request, const std::string& program = "ipmscope-cli");

/// Its PROBLEM on a command line. Throws InputError if it `isSupplied`.
std::string problemWord(const Request& request);

}  // namespace ipmscope
