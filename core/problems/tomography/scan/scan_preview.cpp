#include "core/problems/tomography/scan/scan_preview.hpp"

#include <algorithm>
#include <utility>

#include "core/problems/tomography/projector/back_projection.hpp"
#include "core/problems/tomography/scan/log_data.hpp"
#include "core/problems/tomography/scan/mending.hpp"
#include "core/problems/tomography/scan/robust.hpp"
#include "core/problems/tomography/scan/scan.hpp"
#include "core/problems/tomography/scan/scan_guess.hpp"

namespace ipmscope {
namespace {

void addGuesses(ScanOptions& options, const Dataset& scan, ScanPreview& preview) {
    const Array stored = withGapsFilled(scan.array("sinogram1"));
    const auto settle = [&](auto& field, const std::string& name, const auto& guess, const auto& otherwise) {
        if (field || scan.has(name)) return;
        field = guess.value_or(otherwise);
        preview.guessed.set(name, asValue(*field));
        guess ? preview.remarks.push_back("Guessed " + name + " " + preview.guessed.text(name) + ".")
              : preview.doubtful.push_back(name);
    };
    if (!scan.has("white1")) {
        const std::optional<DataKind> kind = recogniseDataKind(stored, scan.has("from-detector"));
        settle(options.data, "data", kind == DataKind::Counts ? kind : guessDataKind(stored), DataKind::Log);
    }
    const bool isCounts = options.data ? options.data == DataKind::Counts : scan.has("white1");
    if (isCounts && !options.weighting) {
        options.weighting = Weighting::Counts;
        preview.guessed.set("weighting", asValue(*options.weighting));
        preview.remarks.emplace_back("Each ray is weighted by its count.");
    }
    // A list of angles settles both the layout and the range.
    if (scan.has("angles") && !options.angleRange) return;
    settle(options.layout, "layout", guessLayout(stored), SinogramLayout::AnglesFirst);
    const bool transposed = options.layout == SinogramLayout::DetectorsFirst;
    settle(options.angleRange, "angle-range",
           std::ranges::min(stored.shape) > 1 ? guessAngleRange(transposed ? stored.transposed() : stored)
                                              : std::nullopt,
           std::string("0:180"));
}

ScanPreview::Pictures picturesOf(const TomographyData& data, const std::stop_token& stop) {
    // Fine enough to judge the axis by, whatever the level of the solve.
    const std::size_t level = std::clamp<std::size_t>(data.geometry.bins, 64, 320);
    const Grid grid{level, data.grid.width() / static_cast<double>(level)};
    const ConstSpan first = ConstSpan(data.w).first(data.geometry.rays());
    Field image(layers::backProjection, {}, level, filteredBackProjection(first, data.geometry, grid, stop),
                grid.pixelSize);
    image.seenRadius = data.seenRadius / grid.pixelSize;
    return {{layers::sinogram, {}, data.geometry.angles.size(), first}, std::move(image)};
}

}  // namespace

std::size_t ScanPreview::viewNear(std::size_t row, std::size_t reach) const {
    const Field& sinogram = asRead.sinogram;
    Vector totals(sinogram.rows);
    for (std::size_t k = 0; k < sinogram.values.size(); ++k) totals[k / sinogram.columns()] += sinogram.values[k];
    const double usual = medianAround(totals, row, 5 * reach);
    const auto appeal = [&](std::size_t at) {
        return std::pair(dropped.contains(views[at]), std::abs(totals[at] - usual));
    };
    std::size_t best = row;
    for (std::size_t at = row - std::min(row, reach); at < std::min(totals.size(), row + reach + 1); ++at) {
        if (appeal(at) > appeal(best)) best = at;
    }
    return views[best];
}

ScanPreview previewScan(const Options& chosen, const Dataset& scan, bool thorough, const std::stop_token& stop) {
    ScanPreview preview;
    ScanOptions settled{};
    const TomographyData data = scanOptions().settle(preview.inForce = chosen, [&](ScanOptions& options) {
        addGuesses(options, scan, preview);
        TomographyData prepared = prepareScan(options, scan, thorough ? std::nullopt : std::optional(0.0));
        settled = options;
        return prepared;
    });
    for (const Notice& notice : data.description.notices) preview.remarks.push_back(notice.sentence);
    preview.doubts = data.description.doubts;
    preview.lengthUnit = data.description.lengthUnit;
    preview.asRead = picturesOf(data, stop);
    preview.views = data.views;
    if (!settled.dropViews && settled.air == Air::Zero && settled.rings == Rings::Keep &&
        settled.zingers == Zingers::Keep && settled.align == Align::Off && !settled.hardening)
        return preview;

    if (settled.dropViews) preview.dropped = parseViews(*settled.dropViews, mostAngles);
    // On the same axis and grid, so that only the mending differs.
    settled.dropViews.reset();
    settled.air = Air::Zero;
    settled.rings = Rings::Keep;
    settled.zingers = Zingers::Keep;
    settled.align = Align::Off;
    settled.hardening = settled.hardeningHigh = std::nullopt;
    const TomographyData before = prepareScan(settled, scan, 0);
    preview.mended = std::exchange(preview.asRead, picturesOf(before, stop));
    preview.views = before.views;
    return preview;
}

}  // namespace ipmscope
