#include "core/study/experiments/weight_strip.hpp"

#include <fmt/format.h>

#include "core/ipm/solver.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

Vector weightsAround(const Setup& setup) {
    if (!setup.inForce.has("weight") || setup.inForce.real("weight") == 0) return {};
    Vector weights{setup.inForce.real("weight")};
    for (const double factor : {3.0, 1 / 3.0, 10.0, 0.1, 30.0})
        weights.push_back(parseNumber(fmt::format("{:.2g}", factor * weights.front())).value());
    return weights;
}

WeightImage imageAtWeight(const Setup& setup, double weight, const std::stop_token& stop) {
    Request request{setup.request.family, {{"weight", weight}, {"preset", "quick"}}, setup.request.supplied};
    for (const Parameter& parameter : findFamily(request.family)->parameters) {
        if (parameter.affectsProblem && setup.inForce.has(parameter.name))
            request.options.setDefault(parameter.name, setup.inForce.at(parameter.name));
    }
    if (setup.inForce.has("threads")) request.options.set("threads", setup.inForce.at("threads"));
    const Prepared prepared = prepare(request, setup.data, stop);
    const Instance& instance = prepared.instance();
    const Result result = solve(instance, prepared.settings, {.stop = stop});
    throwIfCancelled(stop);

    WeightImage image{weight, instance.show(result.point.x), {}, result.summary.verdict.status == Status::Optimal};
    std::erase_if(image.fields, [](const Field& field) { return field.layer != layers::solution; });
    for (const Figure& figure : instance.quality(result.point.x)) {
        if (figure.kind == Figure::Kind::Error) image.errors.push_back(figure.value);
    }
    return image;
}

}  // namespace ipmscope
