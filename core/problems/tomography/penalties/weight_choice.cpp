#include "core/problems/tomography/penalties/weight_choice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/linalg/parallel.hpp"
#include "core/problems/tomography/penalties/rough_solve.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

constexpr std::size_t oneViewIn = 5;
/// From one weight that is tried to the next.
constexpr double weightFactor = 3;
constexpr std::size_t mostTrials = 7;
/// An image that is right to a per cent or two ranks as the converged one does.
constexpr double rankingTolerance = 0.02;

/// The rays that the trials are not given, and those that they are judged on.
struct HeldOut {
    std::vector<std::size_t> unseen;
    std::vector<std::size_t> judged;
    std::size_t views = 0;
};

HeldOut holdOut(const TomographyData& data) {
    const Geometry& geometry = data.geometry;
    std::vector<bool> isMissing(geometry.rays());
    for (const std::size_t ray : data.missingRays) isMissing[ray] = true;
    // In order of angle, and never the first or last, so that each has neighbours to be predicted from.
    std::vector<std::size_t> order(geometry.angles.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t view) { return geometry.angles[view]; });
    HeldOut held{data.missingRays, {}};
    for (std::size_t place = oneViewIn / 2; place + 1 < order.size(); place += oneViewIn) {
        const std::size_t before = held.judged.size();
        for (std::size_t ray = order[place] * geometry.bins; ray < (order[place] + 1) * geometry.bins; ++ray) {
            if (!isMissing[ray]) held.judged.push_back(ray);
        }
        if (held.judged.size() > before) ++held.views;
    }
    if (held.views == 0 || order.size() < oneViewIn) {
        throw InputError(
            fmt::format("--weight auto leaves out one view in {0}, so it needs at least {0}; give a number",
                        oneViewIn),
            "weight");
    }
    held.unseen.insert(held.unseen.end(), held.judged.begin(), held.judged.end());
    return held;
}

double misfitOn(const std::vector<std::size_t>& rays, const TomographyData& data, ConstSpan image) {
    const auto projection = Projection::of(data);
    const auto lock = projection->lock();
    Vector predicted = projection->R().times(image);
    data.C.mix(predicted);
    double missed = 0;
    double whole = 0;
    for (std::size_t first = 0; first < predicted.size(); first += data.geometry.rays()) {
        for (const std::size_t ray : rays) {
            missed += std::pow(predicted[first + ray] - data.w[first + ray], 2);
            whole += std::pow(data.w[first + ray], 2);
        }
    }
    return whole > 0 ? std::sqrt(missed / whole) : 0;
}

/// The misfits, by the power of `weightFactor` that each weight is of the usual one.
using Misfits = std::map<int, double>;

int bestOf(const Misfits& misfits) {
    return std::ranges::min_element(misfits, {}, &Misfits::value_type::second)->first;
}

/// Absent once the best has a neighbour on each side.
std::optional<int> nextPower(const Misfits& misfits) {
    if (misfits.empty()) return 0;
    for (const int power : {bestOf(misfits) + 1, bestOf(misfits) - 1}) {
        if (!misfits.contains(power)) return power;
    }
    return std::nullopt;
}

/// The least of the parabola through the best and its neighbours.
double refinedPower(const Misfits& misfits) {
    const int best = bestOf(misfits);
    if (nextPower(misfits)) return best;
    const double below = misfits.at(best - 1) - misfits.at(best);
    const double above = misfits.at(best + 1) - misfits.at(best);
    return below + above > 0 ? best + (below - above) / (2 * (below + above)) : best;
}

std::string curveText(const std::vector<WeightTrial>& curve) {
    std::vector<std::string> points(curve.size());
    std::ranges::transform(curve, points.begin(), [](const WeightTrial& trial) {
        return fmt::format("{:.3g}% at {:.3g}", 100 * trial.misfit, trial.weight);
    });
    return join(points, ", ");
}

}  // namespace

double chooseWeight(TomographyData& data, WeightGuess guess, const PoseWithWeight& pose,
                    const std::stop_token& stop) {
    const HeldOut held = holdOut(data);
    TomographyData fewer = data;
    fewer.missingRays = held.unseen;
    const auto weightAt = [&](double power) {
        return guess.usual / guess.overPredicting * std::pow(weightFactor, power);
    };
    Misfits misfits;
    for (auto power = nextPower(misfits); power && misfits.size() < mostTrials; power = nextPower(misfits)) {
        const std::unique_ptr<Instance> problem = pose(fewer, weightAt(*power));
        const Result result = solveRoughly(*problem, rankingTolerance, true, stop);
        misfits[*power] = misfitOn(held.judged, data, problem->solution(result.point.x).values);
    }
    for (const auto& [power, misfit] : misfits) data.description.weightCurve.push_back({weightAt(power), misfit});
    const auto [least, most] = std::ranges::minmax(data.description.weightCurve, {}, &WeightTrial::misfit);
    constexpr double leastDifference = 1e-4;
    if (most.misfit <= (1 + leastDifference) * least.misfit) {
        data.description.notices.push_back(
            {Notice::Kind::Weight,
             fmt::format("Each weight predicted the views left out equally well, so it is the default, {:.3g}.",
                         guess.usual),
             {{"weight", guess.usual}}});
        return guess.usual;
    }
    const double weight = guess.overPredicting * weightAt(refinedPower(misfits));
    data.description.notices.push_back(
        {Notice::Kind::Weight,
         fmt::format(
             "The weight is {:.3g}: {} times the one that best predicted {} left out. The misfit there was {}.{}",
             weight, guess.overPredicting,
             held.views == 1 ? "the one view" : fmt::format("the {} views", held.views),
             curveText(data.description.weightCurve),
             nextPower(misfits) ? " The best weight is at the end of the range tried, so judge the image by eye."
                                : ""),
         {{"weight", weight}}});
    return weight;
}

}  // namespace ipmscope
