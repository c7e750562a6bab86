#include "core/study/reports/equal_work.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/problems/quality.hpp"
#include "core/study/reports/comparison.hpp"

namespace ipmscope {
namespace {

double frameDifference(const SharedFields& a, const SharedFields& b) {
    const auto numbers = [](const Field* field) { return Vector(field->values.begin(), field->values.end()); };
    const std::vector<const Field*> first = solutionIn(a);
    const std::vector<const Field*> second = solutionIn(b);
    double largest = 0;
    for (std::size_t k = 0; k < std::min(first.size(), second.size()); ++k) {
        const double difference = relativeError(numbers(first[k]), numbers(second[k]));
        if (std::isnan(difference)) return difference;
        largest = std::max(largest, difference);
    }
    return largest;
}

/// For each kept frame. Beyond its own size, an image is simply not there yet.
std::map<int, double> distancesFromTheEnd(const Run& run) {
    std::map<int, double> distances;
    for (const auto& [outer, frame] : run.frames)
        distances[outer] = std::min(1.0, frameDifference(frame, run.lastFrame()));
    return distances;
}

long long upToTwoDigits(long long work) {
    long long unit = 1;
    while (work > 100 * unit) unit *= 10;
    return (work + unit - 1) / unit * unit;
}

}  // namespace

std::vector<const Field*> solutionIn(const SharedFields& frame) {
    std::vector<const Field*> found;
    if (!frame) return found;
    for (const Field& field : *frame) {
        if (field.layer == layers::solution) found.push_back(&field);
    }
    return found;
}

bool spendsWorkOnImages(const Run& run) {
    const std::vector<const Field*> solution = solutionIn(run.lastFrame());
    return !solution.empty() && solution.front()->isImage() && !run.outers.empty() &&
           !run.setup.inForce.is("method", "direct");
}

bool haveLikeImages(const Run& a, const Run& b) {
    const auto areAlike = [](const Field* x, const Field* y) {
        return x->channel == y->channel && x->rows == y->rows && x->values.size() == y->values.size();
    };
    return spendsWorkOnImages(a) && spendsWorkOnImages(b) &&
           std::ranges::equal(solutionIn(a.lastFrame()), solutionIn(b.lastFrame()), areAlike);
}

const KeptRun* naturalPartner(const Study& study) {
    const Run& run = study.runs.at(study.selected).run;
    const auto suits = [&](const KeptRun& kept) {
        return &kept.run != &run && !kept.hidden && !kept.run.endedAs(Status::Cancelled) &&
               haveLikeImages(run, kept.run) && poseSameProblem(run.setup, kept.run.setup);
    };
    for (const char* rule : baselineRules) {
        const auto baseline = std::ranges::find(study.runs, findBaseline(study, run, rule),
                                                [](const KeptRun& kept) { return &kept.run; });
        if (baseline != study.runs.end() && suits(*baseline)) return &*baseline;
    }
    const auto newest = std::find_if(study.runs.rbegin(), study.runs.rend(), suits);
    return newest == study.runs.rend() ? nullptr : &*newest;
}

int outerWithin(const Run& run, long long work) {
    const auto beyond = std::ranges::upper_bound(run.outers, work, {}, &OuterRecord::innerIterations);
    return beyond == run.outers.begin() ? 0 : std::prev(beyond)->outer;
}

std::vector<long long> stagesOfWork(const Run& a, const Run& b, long long limit) {
    std::set<long long> stages;
    for (const Run* run : {&a, &b}) {
        for (const OuterRecord& record : run->outers) {
            const long long work = record.innerIterations;
            if (work < limit && a.frames.contains(outerWithin(a, work)) && b.frames.contains(outerWithin(b, work)))
                stages.insert(work);
        }
    }
    return {stages.begin(), stages.end()};
}

long long tellingWork(const Run& a, const Run& b) {
    const std::map<int, double> ofA = distancesFromTheEnd(a);
    const std::map<int, double> ofB = distancesFromTheEnd(b);
    const auto lead = [&](long long work) {
        const auto first = ofA.find(outerWithin(a, work));
        const auto second = ofB.find(outerWithin(b, work));
        // A starting point is blank, and so says nothing about its run.
        if (first == ofA.end() || second == ofB.end() || first->first == 0 || second->first == 0) return 0.0;
        return std::abs(first->second - second->second);
    };
    std::vector<long long> candidates = stagesOfWork(a, b, std::numeric_limits<long long>::max());
    std::ranges::transform(candidates, candidates.begin(), upToTwoDigits);
    double largest = 0;
    for (const long long work : candidates) largest = std::max(largest, lead(work));
    // Early, while the leader's image is still forming, so that a change of its settings shows too.
    constexpr double nearly = 0.7;
    const auto first =
        std::ranges::find_if(candidates, [&](long long work) { return lead(work) > nearly * largest; });
    if (first != candidates.end()) return *first;
    return std::max(1LL, std::min(a.outers.back().innerIterations, b.outers.back().innerIterations));
}

std::optional<Agreement> agreementOf(const Run& a, const Run& b) {
    if (!a.summary || !b.summary) return std::nullopt;
    const double difference = frameDifference(a.lastFrame(), b.lastFrame());
    return Agreement{difference, a.isOptimal() && b.isOptimal() && difference <= Agreement::unseen};
}

}  // namespace ipmscope
