#include "core/study/requests/request.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "core/io/array_file.hpp"
#include "core/io/models/model.hpp"
#include "core/ipm/newton/newton_system.hpp"
#include "core/linalg/parallel.hpp"
#include "core/problems/trace/trace_solves.hpp"
#include "core/problems/trace/trace_table.hpp"
#include "core/study/requests/mended_scan.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/support/stop_scope.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::string familyNames() {
    std::vector<std::string> names;
    for (const Family& family : families()) {
        if (family.can.rebuild) names.push_back(family.name);
    }
    return join(names, ", ");
}

const Family& familyOf(const Request& request) {
    const Family* family = findFamily(request.family);
    if (family == nullptr)
        throw InputError(fmt::format("the problem {} is not one of {}", inQuotes(request.family), familyNames()));
    return *family;
}

const Family* familyThatOpens(const std::string& path) {
    const auto found = std::ranges::find_if(
        families(), [&](const Family& family) { return family.opens != nullptr && family.opens(path); });
    return found == families().end() ? nullptr : &*found;
}

Options withFallbacks(const Request& request) {
    Options options = request.validated().options;
    addFallbacks(familyOf(request).parameters, options);
    return options;
}

std::shared_ptr<const Dataset> readFiles(const Request& request, std::vector<FileStamp>& stamps) {
    if (request.supplied.data) return request.supplied.data;
    stamps = stampsOf(request);
    const ReadLog log(stamps);
    const Family& family = familyOf(request);
    return std::make_shared<Dataset>(family.import != nullptr ? family.import(withFallbacks(request)) : Dataset());
}

/// A study of an earlier release lacks what is now noted about a stack's frames.
bool areSameReadings(const Dataset& kept, Dataset fresh) {
    const auto isNew = [&](const auto& entry) {
        return entry.first.starts_with("frames-") && !kept.has(entry.first);
    };
    std::erase_if(fresh.arrays, isNew);
    std::erase_if(fresh.texts, isNew);
    return fresh == kept;
}

Prepared prepareMended(MendedScan scan, std::vector<FileStamp> stamps, const std::stop_token& stop) {
    const Options given = scan.request.options;
    scan = mendScan(
        std::move(scan), given, [&](const Request& other) { return readFiles(other, stamps); }, stop);
    Prepared prepared = prepare(scan.request, scan.data, stop);
    prepared.setup.description.remedies = std::move(scan.remedies);
    prepared.setup.stamps = std::move(stamps);
    return prepared;
}

bool agreeOn(const Options& a, const Options& b, const std::string& name) {
    return a.texts(name) == b.texts(name);
}

}  // namespace

const Parameter& Request::parameter(const std::string& name) const {
    const Parameter* found = findParameter(familyOf(*this).parameters, name);
    if (found == nullptr) found = findParameter(solverParameters(), name);
    if (found == nullptr)
        throw InputError(fmt::format("--{} is not an option of the problem '{}'", name, family), name);
    return *found;
}

void Request::set(const std::string& name, std::string_view text) {
    Value value = parameter(name).parse(text);
    if (auto* list = std::get_if<std::vector<std::string>>(&value)) {
        const std::vector<std::string> earlier = options.texts(name);
        list->insert(list->begin(), earlier.begin(), earlier.end());
    }
    options.set(name, std::move(value));
}

void Request::change(const std::string& name, const std::optional<Value>& value) {
    if (!value) return options.erase(name);
    options.set(name, *value);
    if (parameter(name).namesFile() || parameter(name).hasOwnEditor) supplied.data = nullptr;
    for (const std::string& excluded : parameter(name).excludes) options.erase(excluded);
}

Request Request::validated() const {
    Request checked{familyOf(*this).name, {}, supplied};
    for (const auto& [name, value] : options) {
        for (const std::string& text : options.texts(name)) checked.set(name, text);
    }
    return checked;
}

Request Request::with(const Options& changes) const {
    Request changed{family, changes, supplied};
    changed.options.setDefaults(options);
    return changed;
}

Abilities Request::can() const {
    Abilities can = familyOf(*this).can;
    if (supplied.data) can.importScan = false;
    if (supplied.isLost) can.rebuild = can.giveErrorBars = false;
    return can;
}

std::string Request::whyNotRebuilt() const {
    if (can().rebuild) return {};
    return can().followFile
               ? "a trace has no problem to solve; it can only be replayed"
               : "this run used Python functions, which a study cannot keep, so it cannot be run again";
}

Request requestFor(const std::string& problem) {
    if (findFamily(problem) != nullptr) return {problem};
    if (std::error_code ignored; !std::filesystem::exists(problem, ignored)) {
        throw InputError(
            fmt::format("{}: there is no such file, and it is not one of the problems {}", problem, familyNames()));
    }
    return namingFile(problem, [&]() -> Request {
        if (const Family* family = familyThatOpens(problem)) return {family->name, {{"file", problem}}};
        const ArrayFile arrays(problem);
        throw InputError(
            "this is neither an LP or QP nor a scan that carries its geometry; for a plain sinogram, use "
            "'scan --sinogram FILE'. " +
            expectedNamesOfModel(namesIn(arrays.shapes())));
    });
}

bool holdsPlainArrays(const std::string& path) {
    if (std::error_code ignored; std::filesystem::is_directory(path, ignored)) return true;
    try {
        // A text file is taken for MPS first, so one that reads as a table has to be looked for.
        const bool isTaken =
            formatOf(path) == FileFormat::Text ? isTraceFile(path) : familyThatOpens(path) != nullptr;
        return !isTaken && !ArrayFile(path).candidates(2, 3).empty();
    } catch (const InputError&) {
        return false;
    }
}

void requireProblem(const Request& request) {
    if (!request.can().rebuild) throw InputError(request.whyNotRebuilt());
}

const Instance& Prepared::instance() const {
    requireProblem(setup.request);
    return problem->instance();
}

Prepared prepare(const Request& request, std::shared_ptr<const Dataset> data, const std::stop_token& stop) {
    const Family& family = familyOf(request);
    Options options = withFallbacks(request);
    setThreadCount(options.has("threads") ? options.integer("threads") : 0);
    std::vector<FileStamp> stamps;
    if (!data) data = readFiles(request, stamps);
    throwIfCancelled(stop);
    if (asksForMending(request)) return prepareMended({request, std::move(data)}, std::move(stamps), stop);

    options.setDefaults(family.solvingDefaults(options, *data));
    addSolverDefaults(options);
    SolverSettings settings = solverSettingsOf(options);

    if (family.can.followFile) {
        Description description = describeTrace(*data, settings, request.options);
        const bool hasEqualities =
            data->has("primal_inf") && std::ranges::max(data->array("primal_inf").values) != emptyCell;
        return {{request, std::move(options), std::move(data), std::move(description), hasEqualities, stamps},
                nullptr,
                std::move(settings)};
    }
    requireProblem(request);
    checkRuleReadsOwnRecords(settings);
    const StopScope scope(stop);
    std::shared_ptr<const BuiltProblem> problem = BuiltProblem::of(family, options, data, stop);
    for (const auto& [name, value] : problem->inForce()) options.set(name, value);
    const Instance& instance = problem->instance();
    checkMethodSuits(instance, settings.method);
    request.supplied.addTo(settings, options, instance);
    instance.prepareFor(settings, stop);
    Setup setup{
        request, std::move(options), std::move(data), instance.describe(), instance.program().canBeInfeasible(),
        stamps};
    if (request.options.has("preconditioner") && !settings.ownPreconditioner)
        setup.description.add({instance.noticesOnPreconditioner(settings)});
    setup.description.add({request.supplied.noticesOn(settings, instance)});
    return {std::move(setup), std::move(problem), std::move(settings)};
}

Prepared prepareAfresh(const Request& request, std::shared_ptr<const Dataset> data,
                       const std::vector<FileStamp>& stamps, const std::stop_token& stop) {
    if (!data) return prepare(request, nullptr, stop);
    std::vector<FileStamp> now = stampsOf(request, stamps);
    const bool areAllThere = canReadAgain(request, stamps);
    std::vector<std::string> changed;
    for (const FileStamp& stamp : now) {
        if (std::ranges::count(stamps, stamp) == 0) changed.push_back(fileName(stamp.path));
    }
    std::string notice;
    if (!changed.empty() && areAllThere) {
        if (auto fresh = readFiles(request, now); !areSameReadings(*data, *fresh)) {
            data = std::move(fresh);
            notice = join(changed, " or ") +
                     " has changed on disk. This run has read it again; earlier runs keep their data.";
        }
    } else if (!changed.empty() && !stamps.empty()) {
        notice = join(changed, " or ") + " is no longer on disk. This run uses the data that were read before.";
    }
    Prepared prepared = prepare(request, std::move(data), stop);
    prepared.setup.stamps = areAllThere ? now : stamps;
    if (!notice.empty())
        prepared.setup.description.notices.push_back({Notice::Kind::ChangedFile, notice, {{"files", changed}}});
    return prepared;
}

bool shareData(const Request& a, const Request& b) {
    return a.family == b.family && a.supplied.data == b.supplied.data &&
           std::ranges::all_of(familyOf(a).parameters, [&](const Parameter& parameter) {
               return !(parameter.namesFile() || parameter.affectsImport) ||
                      agreeOn(a.options, b.options, parameter.name);
           });
}

bool hasChangedData(const Setup& a, const Setup& b) {
    return a.data != b.data && shareData(a.request, b.request) && *a.data != *b.data;
}

bool poseSameProblem(const Setup& a, const Setup& b) {
    return a.request.family == b.request.family && (a.data == b.data || *a.data == *b.data) &&
           std::ranges::all_of(familyOf(a.request).parameters, [&](const Parameter& parameter) {
               return !parameter.affectsProblem || agreeOn(a.inForce, b.inForce, parameter.name);
           });
}

std::string problemWord(const Request& request) {
    if (request.isSupplied())
        throw InputError("this run came from Python, so a command needs its study; save that first");
    std::string problem = request.options.has("file") ? request.options.text("file") : request.family;
    if (request.options.has("file") && (problem.starts_with('-') || findFamily(problem) != nullptr))
        problem.insert(0, "./");
    return os::commandWord(problem);
}

std::string commandLine(const Request& request, const std::string& program) {
    if (request.isSupplied()) return "# This run came from Python, so no command can make it.";
    return fmt::format("{} {} {}{}", os::commandWord(program), request.can().followFile ? "replay" : "solve",
                       problemWord(request), flagsAfter(request.options, os::commandWord));
}

}  // namespace ipmscope
