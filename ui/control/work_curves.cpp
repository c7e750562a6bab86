#include "ui/control/work_curves.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/ipm/rules/named_rule.hpp"
#include "core/study/requests/idle_options.hpp"
#include "core/study/requests/input_files.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/study/runs/hindsight.hpp"
#include "core/study/runs/run_size.hpp"

namespace ipmscope {
namespace {

constexpr double quickSeconds = 2;
/// Background work gives way to other programs, so on a busy machine a small problem takes several times as long.
constexpr double quickSecondsIfSmall = 8;
constexpr std::size_t mostValuesOfSmall = 10'000;
constexpr std::size_t bytesOfWholeRuns = 200'000'000;
constexpr std::size_t mostSheets = 8;

/// Checkpoints are most of a small run's size. Those that stay make the replay of any solve short.
Run withFewerCheckpoints(Run run) {
    const int beforeShown = typicalSolve(run).value_or(SolveId()).outer - 1;
    std::erase_if(run.checkpoints,
                  [&](const auto& entry) { return entry.first % 4 != 0 && entry.first != beforeShown; });
    return run;
}

}  // namespace

std::vector<std::string> stoppingSlidersOf(const Setup& setup) {
    const bool hasOnlyTolerance = ruleKind(setup.inForce.text("rule")).options.empty();
    std::vector<std::string> names;
    for (const Parameter& parameter : solverParameters()) {
        if (parameter.slider && (parameter.prominent || hasOnlyTolerance) && whyIdle(setup, parameter.name).empty())
            names.push_back(parameter.name);
    }
    return names;
}

std::vector<double> ladderOf(const Parameter& parameter) {
    const auto [least, most] = parameter.slider.value();
    const bool isWhole = parameter.kind == Parameter::Kind::Integer;
    std::vector<double> digits =
        most / least > 2e5 ? std::vector<double>{1, 2, 5} : std::vector<double>{1, 1.5, 2, 3, 5, 7};
    if (isWhole) digits = std::vector<double>{1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9};
    std::vector<double> values;
    for (auto exponent = static_cast<int>(std::floor(std::log10(least))); std::pow(10, exponent) <= most * 1.001;
         ++exponent) {
        for (const double digit : digits) {
            // Through text, so that it is the very number that a user would type.
            const double value = QStringLiteral("%1e%2").arg(digit).arg(exponent).toDouble();
            if (value >= least && value <= most && (!isWhole || value == std::round(value)))
                values.push_back(value);
        }
    }
    return values;
}

WorkCurves::Place WorkCurves::Sheet::placeOf(const Options& changes) const {
    Place place;
    for (std::size_t k = 0; k < sliders.size(); ++k)
        place.push_back(std::max(floors[k], (changes.has(sliders[k]) ? changes : setup.inForce).real(sliders[k])));
    return place;
}

bool WorkCurves::Sheet::holds(const Setup& other) const {
    Options moved = other.inForce;
    for (const std::string& slider : sliders) moved.set(slider, setup.inForce.at(slider));
    return moved == setup.inForce;
}

WorkCurves::WorkCurves(Workspace& workspace, RunController& runs, ReplayService& replays,
                       std::function<bool()> mustYield)
    : workspace_(workspace), runs_(runs), replays_(replays), mustYield_(std::move(mustYield)) {
    poll_.setInterval(100);
    connect(&poll_, &QTimer::timeout, this, &WorkCurves::carryOn);
    connect(&worker_, &Worker::delivered, this, &WorkCurves::carryOn);
    connect(&worker_, &Worker::failed, this, [this](const InputError& error) {
        sheets_.front().known[underWay_] = {{{Status::Refused, error.what()}, {}}};
        emit changed();
    });
    connect(&runs, &RunController::stateChanged, this, [this] {
        if (runs_.isBusy()) worker_.cancel();
    });
    connect(&workspace, &Workspace::runsChanged, this, &WorkCurves::takeSelectedRun);
    connect(&workspace, &Workspace::runSelected, this, &WorkCurves::takeSelectedRun);
}

void WorkCurves::setShown(bool shown) {
    isShown_ = shown;
    poll_.start();
}

void WorkCurves::setAutomatic(bool automatic) {
    isAutomatic_ = automatic;
    poll_.start();
    emit changed();
}

void WorkCurves::setRequested(const std::string& option, bool requested) {
    std::erase(requested_, option);
    requested ? requested_.push_back(option) : worker_.cancel();
    poll_.start();
    emit changed();
}

void WorkCurves::takeSelectedRun() {
    const Run* run = workspace_.run();
    isCurrent_ = run != nullptr && run->setup.can().rebuild;
    if (isCurrent_) {
        const Setup& setup = run->setup;
        const bool isOtherProblem = sheets_.empty() || !poseSameProblem(sheets_.front().setup, setup);
        if (isOtherProblem) {
            sheets_.clear();
            isSmall_ = false;
        }
        if (run->solution) isSmall_ = run->solution->values.size() <= mostValuesOfSmall;
        if (isOtherProblem || !sheets_.front().holds(setup)) {
            worker_.cancel();
            requested_.clear();
        }
        auto sheet = std::ranges::find_if(sheets_, [&](const Sheet& each) { return each.holds(setup); });
        if (sheet == sheets_.end()) {
            sheet = sheets_.insert(sheet, {setup, stoppingSlidersOf(setup), {}});
            for (const std::string& slider : sheet->sliders)
                sheet->floors.push_back(floorOf(setup, slider).value_or(-infinity));
        }
        sheets_.splice(sheets_.begin(), sheets_, sheet);
        if (sheets_.size() > mostSheets) sheets_.pop_back();
        // A curve that was asked for goes on along its own slider, but does not begin again for another's move.
        const Options before = std::exchange(sheet->setup, setup).inForce;
        std::erase_if(requested_, [&](const std::string& option) {
            return Request{{}, before}.with({{option, setup.inForce.at(option)}}).options != setup.inForce;
        });
        if (run->ranToItsEnd() && !sheet->known.contains(sheet->placeOf())) remember(sheet->placeOf(), *run);
    }
    // Not at once: the run that has just ended is yet to be drawn.
    poll_.start();
    emit changed();
}

void WorkCurves::remember(const Place& place, const Run& run, std::optional<Replay> replay) {
    Known& known = sheets_.front().known[place] = {run.summary.value()};
    if (!isQuick() || run.frames.empty()) return;
    known.run = withFewerCheckpoints(run);
    known.replay = std::move(replay);
    forgetOldRuns();
}

/// Those on the curves that are shown go last.
void WorkCurves::forgetOldRuns() {
    const Place here = sheets_.front().placeOf();
    std::size_t bytes = 0;
    for (const bool takesCurves : {true, false}) {
        for (Sheet& sheet : sheets_) {
            for (auto& [place, known] : sheet.known) {
                const bool isOnCurves =
                    &sheet == &sheets_.front() && std::inner_product(place.begin(), place.end(), here.begin(), 0,
                                                                     std::plus(), std::not_equal_to()) <= 1;
                if (isOnCurves != takesCurves || !known.run) continue;
                bytes += bytesOf(*known.run);
                if (bytes > bytesOfWholeRuns) known = {known.summary};
            }
        }
    }
}

std::optional<double> WorkCurves::secondsOfRun() const {
    std::optional<double> least;
    if (setup() == nullptr) return least;
    for (const auto& [place, known] : sheets_.front().known) {
        if (known.summary.verdict.status != Status::Refused)
            least = std::min(least.value_or(infinity), known.summary.last.seconds);
    }
    return least;
}

bool WorkCurves::isQuick() const {
    return secondsOfRun().value_or(infinity) <= (isSmall_ ? quickSecondsIfSmall : quickSeconds);
}

bool WorkCurves::isWanted(const std::string& option) const {
    return (isAutomatic_ && isQuick()) || std::ranges::count(requested_, option) > 0;
}

std::vector<WorkCurves::Point> WorkCurves::curve(const std::string& option) const {
    if (setup() == nullptr || std::ranges::count(sheets_.front().sliders, option) == 0) return {};
    const Sheet& sheet = sheets_.front();
    std::vector<double> values = ladderOf(sheet.setup.request.parameter(option));
    const double own = sheet.setup.inForce.real(option);
    if (const auto next = std::ranges::lower_bound(values, own); next == values.end() || *next != own)
        values.insert(next, own);
    std::vector<Point> points;
    for (const double value : values) {
        const auto found = sheet.known.find(sheet.placeOf({{option, value}}));
        points.push_back({value, found != sheet.known.end() ? std::optional(found->second.summary) : std::nullopt});
    }
    return points;
}

std::optional<Options> WorkCurves::nextChange() const {
    std::optional<Options> change;
    if (setup() == nullptr || !isShown_) return change;
    double nearest = infinity;
    // The first slider is the one that most users try first, so its curve grows three times as fast.
    double weight = 1;
    for (const std::string& option : sheets_.front().sliders) {
        const std::vector<Point> points = isWanted(option) ? curve(option) : std::vector<Point>();
        const auto own = std::ranges::find(points, setup()->inForce.real(option), &Point::value);
        for (auto point = points.begin(); point != points.end(); ++point) {
            const double distance = weight * static_cast<double>(std::abs(point - own));
            if (point->result || distance >= nearest) continue;
            nearest = distance;
            change = Options{{option, optionValue(option, point->value)}};
        }
        weight = 3;
    }
    return change;
}

void WorkCurves::carryOn() {
    const std::optional<Options> change = nextChange();
    if (!change || mustYield_()) worker_.cancel();
    if (!change) return poll_.stop();
    if (mustYield_() || worker_.isBusy()) return;
    underWay_ = sheets_.front().placeOf(*change);
    const Recording recording = isQuick() ? Recording{Detail::Indicators, true, true} : Recording();
    worker_.compute(
        [request = setup()->request.with(*change), data = setup()->data, recording](const std::stop_token& stop) {
            Run run = runToEnd(request, recording, data, stop);
            const std::optional<SolveId> shown = recording.checkpoints ? typicalSolve(run) : std::nullopt;
            std::optional<Replay> continued = shown ? std::optional(replay({run, *shown}, stop)) : std::nullopt;
            return std::pair(std::move(run), std::move(continued));
        },
        [this](std::pair<Run, std::optional<Replay>> result) {
            remember(underWay_, result.first, std::move(result.second));
            emit changed();
        });
}

void WorkCurves::follow(RunOrder order) {
    // At a slower pace the user wants to watch it.
    order.isShownWhole = isQuick() && runs_.isAtFullSpeed();
    if (!order.isShownWhole) return runs_.startOrSelect(std::move(order));

    const Sheet& sheet = sheets_.front();
    Options moves;
    for (const std::string& slider : sheet.sliders) {
        if (order.request.options.has(slider)) moves.set(slider, order.request.options.at(slider));
    }
    const auto found = sheet.known.find(sheet.placeOf(moves));
    if (found == sheet.known.end() || !found->second.run || sheet.setup.request.with(moves) != order.request ||
        stampsOf(order.request, sheet.setup.stamps) != sheet.setup.stamps)
        return runs_.startOrSelect(std::move(order));
    Run run = *found->second.run;
    run.setup.request = order.request;
    run.setup.inForce = Request{{}, sheet.setup.inForce}.with(moves).options;
    run.setup.stamps = sheet.setup.stamps;
    std::optional<Replay> continued = found->second.replay;
    runs_.adopt(std::move(order), std::move(run));
    if (continued) replays_.adopt(std::move(*continued));
}

}  // namespace ipmscope
