#include "core/problems/tomography/scan/scan_preview.hpp"

#include <algorithm>
#include <utility>

#include "core/problems/tomography/projector/back_projection.hpp"
#include "core/problems/tomography/scan/log_data.hpp"
#include "core/problems/tomography/scan/mending.hpp"
#include "core/problems/tomography/scan/robust.hpp"
#include "core/problems/tomography/scan/scan.hpp"
#include "core/problems/tomography/scan/scan_guess.hpp"
#include "core/problems/tomography/tomography_options.hpp"

namespace ipmscope {
namespace {

void addGuesses(const Options& chosen, const Dataset& scan, ScanPreview& preview) {
    const Array stored = withGapsFilled(scan.array("sinogram1"));
    const auto settle = [&](const std::string& name, const std::optional<std::string>& guess,
                            const std::string& otherwise) {
        if (chosen.has(name) || scan.has(name)) return;
        preview.guessed.set(name, guess.value_or(otherwise));
        guess ? preview.remarks.push_back("Guessed " + name + " " + *guess + ".")
              : preview.doubtful.push_back(name);
    };
    if (!scan.has("white1"))
        settle("data",
               recogniseDataKind(stored, scan.has("from-detector")) == "counts" ? "counts" : guessDataKind(stored),
               "log");
    // A list of angles settles both the layout and the range.
    if (scan.has("angles") && !chosen.has("angle-range")) return;
    settle("layout", guessLayout(stored), "angles-first");
    const bool transposed =
        chosen.is("layout", "detectors-first") || preview.guessed.is("layout", "detectors-first");
    settle("angle-range",
           std::ranges::min(stored.shape) > 1 ? guessAngleRange(transposed ? stored.transposed() : stored)
                                              : std::nullopt,
           "0:180");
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
    addGuesses(chosen, scan, preview);
    Options& inForce = preview.inForce = chosen;
    inForce.setDefaults(preview.guessed);
    const TomographyData data = thorough ? prepareScan(inForce, scan) : prepareSlice(inForce, scan, 0);
    preview.remarks.insert(preview.remarks.end(), data.description.notices.begin(), data.description.notices.end());
    preview.doubts = data.description.doubts;
    preview.lengthUnit = data.description.lengthUnit;
    preview.asRead = picturesOf(data, stop);
    preview.views = data.views;
    if (!inForce.has("drop-views") && !inForce.is("air", "edges") && !inForce.is("rings", "remove")) return preview;

    if (inForce.has("drop-views")) preview.dropped = parseViews(inForce.text("drop-views"), mostAngles);
    // On the same axis and grid, so that only the mending differs.
    Options unmended = inForce;
    for (const char* name : {"drop-views", "air", "rings"}) unmended.erase(name);
    const TomographyData before = prepareSlice(unmended, scan, 0);
    preview.mended = std::exchange(preview.asRead, picturesOf(before, stop));
    preview.views = before.views;
    return preview;
}

}  // namespace ipmscope
