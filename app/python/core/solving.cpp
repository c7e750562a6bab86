#include <fmt/format.h>

#include <filesystem>

#include "app/python/core/parts.hpp"
#include "app/python/marks.hpp"
#include "core/study/benches/bench_jobs.hpp"
#include "core/study/benches/problem_set.hpp"
#include "core/study/jobs/runner.hpp"
#include "core/study/measure/region_report.hpp"
#include "core/study/requests/idle_options.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/study/study.hpp"
#include "core/study/sweeps/sweep_axes.hpp"
#include "core/study/sweeps/sweep_jobs.hpp"
#include "core/study/tuning/tuning.hpp"

namespace ipmscope::python {
namespace {

using Texts = std::vector<std::string>;
using Flags = std::vector<std::pair<std::string, std::string>>;

/// What each kind of work gives back: its study, what the caller should be warned of, and JSON or nothing.
struct Outcome {
    Study study{};
    Texts warnings{};
    std::string json{};
};

py::tuple outcomeOf(Call& call, const std::function<void(Outcome&, const std::stop_token&)>& work) {
    Outcome outcome;
    call.run([&](const std::stop_token& stop) { work(outcome, stop); });
    return py::make_tuple(std::move(outcome.study), textsOf(outcome.warnings), outcome.json);
}

void append(const Texts& more, Texts& all) {
    all.insert(all.end(), more.begin(), more.end());
}

Texts warningsOf(const Description& description) {
    Texts warnings = sentencesOf(description.doubts);
    for (const Notice& notice : description.notices) {
        if (notice.kind == Notice::Kind::Preconditioner || notice.kind == Notice::Kind::NotQuiteConvex)
            warnings.push_back(notice.sentence);
    }
    return warnings;
}

void measureInto(Outcome& outcome, const Run& run, bool halvesWeight, const std::stop_token& stop) {
    const Measuring& measuring = outcome.study.measuring;
    if (measuring.regions.empty() || !run.solution || run.solution->shape.size() != 3) return;
    if (std::string why = whyNoErrorBars(run); !why.empty()) outcome.warnings.push_back(std::move(why));
    outcome.json = jsonText(jsonOfRegions(measureRegions(run, measuring, halvesWeight, stop)));
}

Run recorded(const Prepared& prepared, const Recording& recording, const std::stop_token& stop) {
    Run run{prepared.setup};
    record(
        prepared, recording, [&](RunEvent event) { run.apply(std::move(event)); }, stop);
    return run;
}

/// What no study can replay has all its pictures made now.
Recording wholeRecordingOf(const Request& request) {
    return {.detail = Detail::Indicators,
            .pictures = request.supplied.isCodeUsedBy(request.options),
            .lastPicture = true};
}

double limitOf(std::optional<double> seconds, double otherwise) {
    return seconds ? parseTimeLimit(exactText(*seconds)) : otherwise;
}

py::tuple solveOne(Call& call, const Request& request, const std::optional<Marks>& marks, bool recordsAll,
                   std::optional<double> timeLimit) {
    return outcomeOf(call, [&](Outcome& outcome, const std::stop_token& stop) {
        const Deadline deadline(limitOf(timeLimit, infinity), stop);
        const auto isLate = [&] { return deadline.token().stop_requested() && !stop.stop_requested(); };
        try {
            const Prepared prepared = prepare(request, nullptr, deadline.token());
            if (marks) outcome.study.measuring = marks->measuring(shapeOfSolution(prepared), outcome.warnings);
            outcome.study.runs.push_back(
                {recorded(prepared, recordsAll ? wholeRecordingOf(request) : Recording(), deadline.token())});
        } catch (const Cancelled&) {
            if (isLate()) throw InputError("--time-limit was reached before the problem had been set up");
            throw;
        }
        KeptRun& kept = outcome.study.runs.front();
        if (kept.run.endedAs(Status::Cancelled) && isLate())
            kept.run.summary->verdict = {Status::TimeLimit,
                                         fmt::format("Reached the time limit of {:g} s.", *timeLimit)};
        append(idleOptionNotices(kept.run.setup), outcome.warnings);
        append(warningsOf(kept.run.setup.description), outcome.warnings);
        measureInto(outcome, kept.run, marks && marks->halvesWeight, stop);
        if (request.supplied.isCodeUsedBy(request.options)) kept.measuredRegions = outcome.json;
    });
}

/// The study of a run that has only its totals, with the rest from solving it again.
Study recordAgain(Call& call, Study study) {
    call.run([&](const std::stop_token& stop) {
        Run& run = study.runs.at(0).run;
        if (!run.ranToItsEnd() || !run.setup.can().rebuild) return;
        Run again = recorded(prepare(run.setup.asInForce(), run.setup.data, stop),
                             wholeRecordingOf(run.setup.request), stop);
        throwIfCancelled(stop);
        std::tie(again.setup, again.outers, again.summary) = std::tie(run.setup, run.outers, run.summary);
        run = std::move(again);
    });
    return study;
}

/// Without marks, the study's own regions.
py::tuple measure(Call& call, const Study& study, std::size_t index, const std::optional<Marks>& marks) {
    return outcomeOf(call, [&](Outcome& outcome, const std::stop_token& stop) {
        const Run& run = study.runs.at(index).run;
        if (!marks && !run.setup.can().rebuild) outcome.json = study.runs[index].measuredRegions;
        if (!outcome.json.empty()) return;
        outcome.study.measuring =
            marks ? marks->measuring(run.solution ? run.solution->shape : std::vector<std::size_t>(),
                                     outcome.warnings)
                  : study.measuring;
        measureInto(outcome, run, marks && marks->halvesWeight, stop);
    });
}

void makeAll(Jobs& jobs, Texts& warnings, const std::stop_token& stop) {
    const auto noteFailure = [&](const Attempt& tried) {
        if (tried.result.status() == Status::Refused) warnings.emplace_back(failureOf(jobs, tried).what());
    };
    runJobs(jobs, noteFailure, stop);
    throwIfCancelled(stop);
}

py::tuple sweepOver(Call& call, const Request& request, const std::vector<std::pair<std::string, Texts>>& lists,
                    const std::string& seeds, std::optional<double> timeLimit) {
    return outcomeOf(call, [&](Outcome& outcome, const std::stop_token& stop) {
        requireProblem(request);
        std::vector<SweepAxis> axes;
        for (const auto& [name, texts] : lists) {
            std::vector<Value>& values = axes.emplace_back(SweepAxis{name, {}}).values;
            for (const std::string& text : texts) values.push_back(request.parameter(name).parse(text));
        }
        const Setup base = baseOfSweep(request, axes, stop);
        append(idleOptionNotices(base, axes), outcome.warnings);
        append(warningsOf(base.description), outcome.warnings);
        SweepJobs jobs(planSweep(base, withRulesOwn(axes, base), seeds.empty() ? Vector() : parseSeeds(seeds)));
        jobs.sweep.timeLimit = limitOf(timeLimit, infinity);
        makeAll(jobs, outcome.warnings, stop);
        outcome.study.sweeps.push_back(std::move(jobs.sweep));
    });
}

/// A bench as it is put together.
struct Plan {
    ProblemSet set{};
    std::vector<BenchSetting> settings{};

    void addSource(const std::string& source) {
        ProblemSet found = collectProblems({source});
        append(found.notices, set.notices);
        for (BenchProblem& problem : found.problems) add(std::move(problem));
    }

    void addProblem(const Request& request, const std::string& name, std::optional<double> optimum) {
        const std::string source = request.options.has("file")
                                       ? std::filesystem::absolute(request.options.text("file")).string()
                                       : request.family;
        add({name, source, std::string(trim(flagsAfter(request.options))), std::filesystem::current_path().string(),
             optimum, request.supplied});
    }

    void add(BenchProblem problem) {
        const std::string name = problem.name;
        for (int use = 2; std::ranges::count(set.problems, problem.name, &BenchProblem::name) > 0; ++use)
            problem.name = name + " (" + std::to_string(use) + ")";
        set.problems.push_back(std::move(problem));
    }

    void addSetting(const std::string& name, const Flags& flags, const Supplied& functions) {
        std::string text;
        for (const auto& [option, value] : flags)
            text += " " + os::posixWord(fmt::format("--{}={}", option, value));
        parseFlags(text);
        settings.push_back({name, std::string(trim(text)), BenchSetting::Hindsight::None, functions});
    }

    Bench bench(bool withBaselines, std::optional<double> timeLimit) const {
        Bench planned = planBench(set.problems, settings, withBaselines);
        planned.timeLimit = limitOf(timeLimit, planned.timeLimit);
        return planned;
    }
};

py::tuple benchOn(Call& call, const Plan& plan, bool withBaselines, std::optional<double> timeLimit, int repeats) {
    return outcomeOf(call, [&](Outcome& outcome, const std::stop_token& stop) {
        BenchJobs jobs(plan.bench(withBaselines, timeLimit));
        jobs.bench.repeats = repeats;
        outcome.warnings = plan.set.notices;
        makeAll(jobs, outcome.warnings, stop);
        outcome.study.benches.push_back(std::move(jobs.bench));
    });
}

py::tuple tuneOne(Call& call, const Request& request, bool withBaselines) {
    return outcomeOf(call, [&](Outcome& outcome, const std::stop_token& stop) {
        const Setup setup = prepare(request, nullptr, stop).setup;
        outcome.warnings = idleOptionNotices(setup);
        Tuning tuning = tune(setup, {}, stop);
        if (withBaselines) addBaselines(tuning, {}, stop);
        outcome.json = tuningJson(tuning);
        outcome.study.sweeps.push_back(std::move(*tuning.grid));
    });
}

py::tuple tuneSet(Call& call, const Plan& plan, bool withBaselines, std::optional<double> timeLimit) {
    return outcomeOf(call, [&](Outcome& outcome, const std::stop_token& stop) {
        Tuning tuning = tune(plan.bench(withBaselines, timeLimit), {}, stop);
        outcome.warnings = plan.set.notices;
        outcome.json = tuningJson(tuning);
        outcome.study.benches.push_back(std::move(*tuning.heldOut));
    });
}

}  // namespace

void bindSolving(py::module_& module) {
    py::class_<Plan>(module, "Plan")
        .def(py::init())
        .def_static("is_set", isProblemSet)
        .def("add_source", &Plan::addSource)
        .def("add_problem", &Plan::addProblem)
        .def("add_setting", &Plan::addSetting)
        .def("add_optima", [](Plan& plan, const std::string& path) { addOptima(plan.set, path); });
    module.def("solve", solveOne)
        .def("record_again", recordAgain)
        .def("measure", measure)
        .def("sweep", sweepOver)
        .def("bench", benchOn);
    module.def("tune", tuneOne).def("tune_set", tuneSet);
}

}  // namespace ipmscope::python
