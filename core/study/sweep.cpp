#include "core/study/sweep.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "core/io/csv.hpp"
#include "core/io/file.hpp"
#include "core/study/recorder.hpp"
#include "core/study/solver_options.hpp"
#include "core/study/study_file.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::optional<int> seedOf(const Setup& setup) {
    return hasSeeds(setup) ? std::optional(setup.inForce.integer("seed")) : std::nullopt;
}

std::vector<std::string> studiesIn(const std::vector<std::string>& paths) {
    std::vector<std::string> files;
    for (const std::string& path : paths) {
        std::error_code notFolder;
        for (const auto& entry : std::filesystem::directory_iterator(path, notFolder)) {
            if (entry.path().extension() == ".h5") files.push_back(entry.path());
        }
        if (notFolder) files.push_back(path);
    }
    std::ranges::sort(files);
    if (files.empty()) throw InputError("there are no .h5 studies in " + join(paths, ", "));
    return files;
}

/// Defaults that follow from the data differ from seed to seed, so only what somebody chose is compared.
void requireSameSweep(const Setup& first, const Setup& other) {
    if (first.request.family != other.request.family)
        throw InputError("its problem differs from that of the other studies");
    for (const auto& [name, value] : first.request.with(other.request.options).options) {
        if (name == "eps" || name == "itstart" || name == "seed" || name == "threads") continue;
        if (first.inForce.texts(name) != other.inForce.texts(name)) {
            throw InputError(
                fmt::format("its --{} differs from that of the other studies, so they are not one sweep", name));
        }
    }
}

}  // namespace

Request Sweep::requestOf(const SweepCell& cell) const {
    Request request = base.request.with({{"eps", cell.eps}, {"itstart", cell.itstart}});
    if (cell.seed) request.options.set("seed", *cell.seed);
    return request;
}

std::vector<double> parseSweepList(const std::string& name, const std::string& list) {
    Parameter parameter = name == "seeds" ? seedParameter() : *findParameter(solverParameters(), name);
    parameter.name = name;
    std::vector<double> values;
    for (const std::string_view text : split(list, ',')) {
        const double value = Options{{name, parameter.parse(text)}}.real(name);
        if (std::ranges::count(values, value) == 0) values.push_back(value);
    }
    return values;
}

bool hasSeeds(const Setup& setup) {
    return setup.inForce.has("seed") && setup.description.isRandom;
}

Sweep planSweep(Setup base, const std::vector<double>& eps, const std::vector<double>& itstarts,
                const std::vector<double>& seeds) {
    if (!seeds.empty() && !base.inForce.has("seed"))
        throw InputError("--seeds is given, but this problem has no seed", "seeds");
    std::vector<std::optional<int>> chosenSeeds(seeds.begin(), seeds.end());
    if (seeds.empty()) chosenSeeds = {seedOf(base)};
    Sweep sweep{std::move(base)};
    for (const std::optional<int>& seed : chosenSeeds) {
        for (const double epsilon : eps) {
            for (const double itstart : itstarts) sweep.cells.push_back({epsilon, static_cast<int>(itstart), seed});
        }
    }
    return sweep;
}

void runSweep(Sweep& sweep, const std::function<void(std::size_t)>& done, const std::stop_token& stop) {
    for (std::size_t index = 0; index < sweep.cells.size() && !stop.stop_requested(); ++index) {
        SweepCell& cell = sweep.cells[index];
        if (cell.result) continue;
        cell.result = summaryOfRun(sweep.requestOf(cell), sweep.base.data, stop);
        if (cell.result) done(index);
    }
}

std::vector<std::string> sweepJobs(const Sweep& sweep, const std::string& folder, const std::string& program) {
    std::vector<std::string> jobs;
    for (const SweepCell& cell : sweep.cells) {
        Request request = sweep.requestOf(cell);
        // The jobs run side by side.
        request.options.setDefault("threads", 1);
        const std::string seed = cell.seed ? fmt::format("_seed{}", *cell.seed) : "";
        const std::string study =
            std::filesystem::path(folder) / fmt::format("eps{}_itstart{}{}.h5", cell.eps, cell.itstart, seed);
        jobs.push_back(fmt::format("{} --save={}", commandLine(request, program), shellWord(study)));
    }
    return jobs;
}

Sweep gatherSweep(const std::vector<std::string>& paths, const std::stop_token& stop) {
    std::optional<Sweep> sweep;
    for (const std::string& path : studiesIn(paths)) {
        throwIfCancelled(stop);
        for (const KeptRun& kept : loadStudy(path).runs) {
            const Setup& setup = kept.run.setup;
            if (!sweep) sweep = Sweep{setup};
            namingFile(path, [&] { requireSameSweep(sweep->base, setup); });
            SweepCell cell{setup.inForce.real("eps"), setup.inForce.integer("itstart"), seedOf(setup),
                           kept.run.summary};
            if (cell.result->verdict.status == Status::Cancelled) cell.result.reset();
            sweep->cells.push_back(cell);
        }
    }
    if (!sweep) throw InputError("there are no runs in " + join(paths, ", "));
    const auto place = [](const SweepCell& cell) { return std::tuple(cell.seed, cell.eps, cell.itstart); };
    std::ranges::stable_sort(sweep->cells, {}, place);
    sweep->cells.erase(std::ranges::unique(sweep->cells, {}, place).begin(), sweep->cells.end());
    return std::move(*sweep);
}

std::string sweepCsv(const Sweep& sweep) {
    CsvWriter csv;
    csv.header({"rule", "eps", "itstart", "seed", "status", "outer_iterations", "inner_iterations",
                "operator_products", "objective", "seconds"});
    for (const SweepCell& cell : sweep.cells) {
        if (!cell.result) continue;
        const OuterRecord& last = cell.result->last;
        csv.text(sweep.base.inForce.text("rule")).number(cell.eps).count(cell.itstart).number(cell.seed);
        csv.text(statusName(cell.result->verdict.status))
            .count(last.outer)
            .count(last.innerIterations)
            .count(last.operatorProducts);
        csv.number(last.objective).number(last.seconds).endRow();
    }
    return csv.str();
}

}  // namespace ipmscope
