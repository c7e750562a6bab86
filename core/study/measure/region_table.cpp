#include "core/study/measure/region_table.hpp"

#include <algorithm>
#include <cmath>

namespace ipmscope {
namespace {

ConstSpan imageIn(const Array& solution, std::size_t material) {
    const std::size_t pixels = solution.values.size() / solution.shape.front();
    return ConstSpan(solution.values).subspan(material * pixels, pixels);
}

/// The standard error of a·(one mean) + b·(another).
double errorOfSum(double a, const std::vector<float>& one, double b, const std::vector<float>& another) {
    double variance = 0;
    for (std::size_t k = 0; k < one.size(); ++k) variance += std::pow(a * one[k] + b * another[k], 2);
    return std::sqrt(variance);
}

Response responseFor(const RegionRow& row, const RegionSolves& solves) {
    const bool isSolved = row.region < solves.responses.size() && !solves.responses[row.region].empty();
    return isSolved ? solves.responses[row.region].at(row.material) : nullptr;
}

Contrast contrastOf(const RegionRow& row, const RegionRow& reference, const RegionSolves& solves) {
    const double a = row.statistics.mean;
    const double b = reference.statistics.mean;
    Contrast contrast{reference.region, a - b};
    // A share of the air, or of a material that is not there, would be a large number without meaning.
    constexpr double leastShare = 1e-3;
    if (std::abs(b) > std::max(3 * reference.standardError.value_or(0), leastShare * std::abs(a)))
        contrast.relative = a / b - 1;
    if (const double spread = std::hypot(row.statistics.deviation, reference.statistics.deviation); spread > 0)
        contrast.contrastToNoise = std::abs(a - b) * std::sqrt(2.0) / spread;
    const Response ofA = responseFor(row, solves);
    const Response ofB = responseFor(reference, solves);
    if (ofA && ofB) {
        contrast.differenceError = errorOfSum(1, *ofA, -1, *ofB);
        if (contrast.relative) contrast.relativeError = errorOfSum(1 / b, *ofA, -a / (b * b), *ofB);
    }
    if (row.shift && reference.shift) {
        contrast.differenceShift = *row.shift - *reference.shift;
        if (contrast.relative) contrast.relativeShift = (a + *row.shift) / (b + *reference.shift) - a / b;
    }
    return contrast;
}

/// Whether `ring` is one, with the middle of `inner` in its hole.
bool surrounds(const Region& ring, const Region& inner) {
    if (ring.shape != Region::Shape::Ring || inner.shape == Region::Shape::Ring) return false;
    const auto [least, most] = inner.bounds();
    const Place middle{(least.x + most.x) / 2, (least.y + most.y) / 2};
    return !ring.contains(middle) && Region{{}, Region::Shape::Ellipse, ring.corners}.contains(middle);
}

/// The chosen region; else the smallest ring around this one; else the largest region. Null for none.
const RegionRow* referenceFor(const RegionRow& row, const RegionTable& table) {
    const std::vector<Region>& regions = table.measuring.regions;
    const auto rank = [&](const RegionRow& other) {
        const bool isRing = surrounds(regions[other.region], regions[row.region]);
        const auto pixels = static_cast<double>(other.statistics.pixels);
        return std::tuple(table.nameOf(other) == table.measuring.reference, isRing, isRing ? -pixels : pixels);
    };
    const RegionRow* best = nullptr;
    bool isSurroundings = false;
    for (const RegionRow& other : table.rows) {
        if (other.material != row.material || other.statistics.pixels == 0) continue;
        if (best == nullptr || rank(other) > rank(*best)) best = &other;
        isSurroundings = isSurroundings || surrounds(regions[row.region], regions[other.region]);
    }
    if (best == nullptr || best == &row || row.statistics.pixels == 0) return nullptr;
    return isSurroundings && !std::get<0>(rank(*best)) ? nullptr : best;
}

double areaOfPixel(const Field& image) {
    return image.pixelSize > 0 ? image.pixelSize * image.pixelSize : 1;
}

}  // namespace

template <class Real>
Statistics::Statistics(std::span<const Real> image, std::span<const std::uint32_t> which) {
    double squares = 0;
    for (const std::uint32_t pixel : which) {
        const double value = image[pixel];
        if (!std::isfinite(value)) continue;
        least = pixels == 0 ? value : std::min(least, value);
        most = pixels == 0 ? value : std::max(most, value);
        const double change = value - mean;
        mean += change / static_cast<double>(++pixels);
        squares += change * (value - mean);
    }
    if (pixels > 0) deviation = std::sqrt(squares / static_cast<double>(pixels));
}

template Statistics::Statistics(std::span<const float>, std::span<const std::uint32_t>);
template Statistics::Statistics(std::span<const double>, std::span<const std::uint32_t>);

RegionTable::RegionTable(Measuring marked, const std::vector<Field>& images, const Array* values,
                         const RegionSolves& solves)
    : measuring(std::move(marked)), noise(solves.noise) {
    for (const Field& image : images) materials.push_back(image.channel);
    for (std::size_t index = 0; index < measuring.regions.size() && !images.empty(); ++index) {
        const Region& region = measuring.regions[index];
        if (region.plane != Region::Plane::Slice) continue;
        const std::vector<std::uint32_t> pixels = region.pixelsIn(images.front().rows, images.front().columns());
        for (std::size_t m = 0; m < images.size(); ++m) {
            if (!region.appliesTo(m)) continue;
            RegionRow row{index, m,
                          values != nullptr ? Statistics(imageIn(*values, m), pixels)
                                            : Statistics(std::span(images[m].values), pixels)};
            row.area = static_cast<double>(row.statistics.pixels) * areaOfPixel(images[m]);
            if (const Response response = responseFor(row, solves))
                row.standardError = errorOfSum(1, *response, 0, *response);
            if (solves.halfWeight && !pixels.empty())
                row.shift = Statistics(imageIn(*solves.halfWeight, m), pixels).mean - row.statistics.mean;
            rows.push_back(row);
        }
    }
    for (RegionRow& row : rows) {
        if (const RegionRow* reference = referenceFor(row, *this))
            row.contrast = contrastOf(row, *reference, solves);
    }
}

RegionTable measureRegions(const Run& run, const Measuring& measuring, bool halvesWeight,
                           const std::stop_token& stop) {
    RegionSolves solves;
    if (!run.setup.can().rebuild && run.lastFrame()) {
        std::vector<Field> kept = *run.lastFrame();
        std::erase_if(kept, [](const Field& field) { return field.layer != layers::solution; });
        return {measuring, kept, run.solution.get(), solves};
    }
    const Prepared prepared = prepare(run.setup.asInForce(), run.setup.data, stop);
    Vector variables = run.solution->values;
    variables.resize(prepared.instance().program().variables());
    const std::vector<Field> images = prepared.instance().layOut(layers::solution, variables);
    if (whyNoErrorBars(run).empty()) {
        ErrorBars bars(run, measuring.noise);
        solves.noise = bars.describeNoise(stop);
        for (const Region& region : measuring.regions)
            solves.responses.push_back(region.plane == Region::Plane::Slice ? bars.responsesOf(region, stop)
                                                                            : std::vector<Response>());
    }
    if (halvesWeight && whyNoErrorBars(run).empty()) solves.halfWeight = solveAtHalfWeight(run.setup, stop);
    return {measuring, images, run.solution.get(), solves};
}

}  // namespace ipmscope
