#include "core/study/runs/run.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <bit>

#include "core/problems/quality.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// Keeps the newest item, and of the others every one, second, fourth… that fits into `budget`.
template <class Item>
void keepWithin(std::size_t budget, std::map<int, Item>& items, int outer, Item item, std::size_t bytes) {
    const std::size_t room = std::max<std::size_t>(2, budget / std::max<std::size_t>(1, bytes));
    const auto stride = static_cast<int>(std::bit_ceil(static_cast<std::size_t>(outer) / room + 1));
    std::erase_if(items, [&](const auto& entry) { return entry.first % stride != 0; });
    items[outer] = std::move(item);
}

struct EventApplier {
    Run& run;

    void operator()(ReferencesEvent& event) const { run.references = std::move(event.fields); }
    void operator()(const SolveContext& context) const { run.solves.push_back({context}); }
    void operator()(const InnerRecord& record) const { run.solves.back().records.push_back(record); }
    void operator()(const SolveRecord& record) const { run.solves.back().end = record; }
    void operator()(const SearchRecord& record) const { run.search = record; }

    void operator()(OuterEvent& event) const {
        const int outer = event.record.outer;
        run.outers.push_back(event.record);
        run.quality.push_back(std::move(event.quality));
        if (event.frame) {
            std::size_t bytes = 0;
            for (const Field& field : *event.frame) bytes += field.values.size() * sizeof(float);
            keepWithin(40'000'000, run.frames, outer, std::move(event.frame), bytes);
        }
        if (event.checkpoint && outer > 0) {
            const Point& point = event.checkpoint->point;
            const std::size_t bytes = (point.x.size() + point.y.size() + 2 * point.t.size()) * sizeof(double);
            keepWithin(32'000'000, run.checkpoints, outer, std::move(event.checkpoint), bytes);
        }
    }

    void operator()(EndEvent& event) const {
        run.summary = std::move(event.summary);
        run.misfit = event.misfit;
        run.duals = std::move(event.duals);
        run.findings = std::move(event.findings);
        if (event.frame) run.frames[run.summary->last.outer] = std::move(event.frame);
        run.setup.description.add(event.remarks);
        if (!event.solution.values.empty()) run.solution = std::make_shared<Array>(std::move(event.solution));
        if (!run.quality.empty()) run.quality.back() = std::move(event.quality);
        // No solve starts from the last point.
        run.checkpoints.erase(run.summary->last.outer);
    }
};

}  // namespace

void Run::apply(RunEvent event) {
    std::visit(EventApplier{*this}, event);
}

void Run::endEarly(Verdict verdict) {
    apply(EndEvent{{std::move(verdict), outers.back()}, {}, quality.back()});
}

const SolveTrace* Run::find(SolveId id) const {
    const auto found =
        std::ranges::lower_bound(solves, id, {}, [](const SolveTrace& trace) { return trace.context.id; });
    return found != solves.end() && found->context.id == id ? &*found : nullptr;
}

long long Run::innerIterations() const {
    long long total = 0;
    for (const SolveTrace& trace : solves) total += trace.iterations();
    return total;
}

std::span<const Figure> Run::lastQuality() const {
    if (quality.empty()) return {};
    return quality.back();
}

SolverSettings Run::settings() const {
    return solverSettingsOf(setup.inForce);
}

SolveId solveNamed(const Run* run, const std::string& text) {
    const Options given{{"solve", text.find(':') == std::string::npos ? text + ":0" : text}};
    const std::vector<double> numbers = numbersIn(given.text("solve"), "solve", 2, ':');
    for (const SolveTrace& solve : run != nullptr ? std::span(run->solves) : std::span<const SolveTrace>()) {
        if (solve.context.id.outer == numbers[0] && solve.context.id.solve == numbers[1]) return solve.context.id;
    }
    const auto isOfOuter = [&](const SolveTrace& solve) { return solve.context.id.outer == numbers[0]; };
    if (const auto count = run != nullptr ? std::ranges::count_if(run->solves, isOfOuter) : 0; count > 0)
        throw InputError(
            fmt::format("--solve is {}, but the run has no such solve; those of that outer iteration are 0 to {}",
                        inQuotes(text), count - 1));
    const int outers = run != nullptr && !run->solves.empty() ? run->solves.back().context.id.outer : 0;
    throw InputError(fmt::format("--solve is {}, but the run has no such solve among its {} outer iterations",
                                 inQuotes(text), outers));
}

std::vector<Figure> classicalErrors(const Run& run) {
    std::vector<Figure> errors;
    if (!run.references) return errors;
    const auto numbers = [](const Field& field) { return Vector(field.values.begin(), field.values.end()); };
    for (const Field& image : *run.references) {
        if (!layers::isClassical(image.layer)) continue;
        for (const Field& truth : *run.references) {
            if (truth.layer == layers::truth && truth.channel == image.channel &&
                truth.values.size() == image.values.size())
                errors.push_back({image.layer, image.channel, relativeError(numbers(image), numbers(truth)),
                                  Figure::Kind::Error});
        }
    }
    return errors;
}

}  // namespace ipmscope
