#include "core/study/measure/error_bars.hpp"

#include <cmath>

#include "core/ipm/solver.hpp"
#include "core/linalg/parallel.hpp"

namespace ipmscope {

Parameter rayNoiseParameter() {
    return {.name = "ray-noise", .label = "Ray noise", .least = 1e-12, .most = 1e12};
}

std::string whyNoErrorBars(const Run& run) {
    if (run.setup.request.supplied.isLost)
        return "There are no error bars: " + run.setup.request.whyNotRebuilt() + ".";
    if (!run.setup.can().giveErrorBars) return "Only the images of tomography have error bars.";
    if (!run.summary) return "Error bars follow once the run has ended.";
    return run.isOptimal() && run.solution ? "" : "A run that has not ended optimal has no error bars.";
}

const Sensitivity& ErrorBars::sensitivity(const std::stop_token& stop) {
    if (!prepared_.problem) prepared_ = prepare(setup_.asInForce(), setup_.data, stop);
    setThreadCount(prepared_.settings.threads);
    if (solution_->shape != prepared_.instance().solution(prepared_.instance().program().c).shape)
        throw InputError("the run's solution does not have the size of its problem");
    if (!sensitivity_) sensitivity_ = prepared_.instance().sensitivity(solution_->values, noise_, stop);
    return *sensitivity_;
}

std::vector<Response> ErrorBars::responsesOf(const Region& region, const std::stop_token& stop) {
    const std::scoped_lock lock(mutex_);
    const Sensitivity& around = sensitivity(stop);
    const std::size_t side = solution_->shape.back();
    const std::vector<std::uint32_t> pixels = region.pixelsIn(side, side);
    std::vector<Response> responses(solution_->shape.front());
    for (std::size_t material = 0; material < responses.size(); ++material) {
        if (pixels.empty() || !region.appliesTo(material)) continue;
        Vector m(solution_->values.size());
        for (const std::uint32_t pixel : pixels)
            m[material * side * side + pixel] = 1 / static_cast<double>(pixels.size());
        const Vector response = around.responseOf(m, stop);
        responses[material] = std::make_shared<std::vector<float>>(response.begin(), response.end());
    }
    return responses;
}

std::vector<Field> ErrorBars::pixelNoise(const std::stop_token& stop) {
    const std::scoped_lock lock(mutex_);
    const Sensitivity& around = sensitivity(stop);
    // Each pixel's figure is then uncertain by 1/√(2·draws), a fifth.
    constexpr int draws = 12;
    Random random(1);
    Vector noise(solution_->values.size());
    for (int draw = 0; draw < draws; ++draw) {
        const Vector change = around.drawChange(random, stop);
        forEachIndex(noise.size(), [&](std::size_t j) { noise[j] += change[j] * change[j] / draws; });
    }
    for (double& each : noise) each = std::sqrt(each);
    // The program may have more variables than pixels.
    noise.resize(prepared_.instance().program().variables());
    return prepared_.instance().layOut(layers::pixelNoise, noise);
}

std::string ErrorBars::describeNoise(const std::stop_token& stop) {
    const std::scoped_lock lock(mutex_);
    return sensitivity(stop).describeNoise();
}

std::shared_ptr<const Array> solveAtHalfWeight(const Setup& setup, const std::stop_token& stop) {
    Request request = setup.asInForce();
    for (const char* name : setup.inForce.has("weight") ? std::vector{"weight"} : std::vector{"rho", "eta"}) {
        if (setup.inForce.has(name)) request.options.set(name, setup.inForce.real(name) / 2);
    }
    const Prepared prepared = prepare(request, setup.data, stop);
    const Result result = solve(prepared.instance(), prepared.settings, {.stop = stop});
    throwIfCancelled(stop);
    if (result.summary.verdict.status != Status::Optimal) return nullptr;
    return std::make_shared<Array>(prepared.instance().solution(result.point.x));
}

}  // namespace ipmscope
