#include "core/problems/tomography/import/scan_preview.hpp"

#include <algorithm>

#include "core/problems/tomography/import/scan.hpp"
#include "core/problems/tomography/import/scan_guess.hpp"
#include "core/problems/tomography/projector/back_projection.hpp"

namespace ipmscope {
namespace {

void addGuesses(const Options& chosen, const Dataset& scan, ScanPreview& preview) {
    const Array& stored = scan.array("sinogram1");
    const auto settle = [&](const std::string& name, const std::optional<std::string>& guess,
                            const std::string& otherwise) {
        if (chosen.has(name) || scan.has(name)) return;
        preview.guessed.set(name, guess.value_or(otherwise));
        guess ? preview.remarks.push_back("Guessed " + name + " " + *guess + ".")
              : preview.doubtful.push_back(name);
    };
    settle("data", guessDataKind(stored), "log");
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

}  // namespace

ScanPreview previewScan(const Options& chosen, const Dataset& scan, const std::stop_token& stop) {
    ScanPreview preview;
    addGuesses(chosen, scan, preview);
    preview.inForce = chosen;
    preview.inForce.setDefaults(preview.guessed);
    const TomographyData data = prepareScan(preview.inForce, scan);
    preview.remarks.insert(preview.remarks.end(), data.description.notices.begin(), data.description.notices.end());
    preview.lengthUnit = data.description.lengthUnit;

    // Fine enough to judge the axis by, whatever the level of the solve.
    const std::size_t level = std::clamp<std::size_t>(data.geometry.bins, 64, 320);
    const Grid grid{level, data.grid.width() / static_cast<double>(level)};
    const ConstSpan first = ConstSpan(data.w).first(data.geometry.rays());
    preview.fields = {{layers::sinogram, "Sinogram, as log data", data.geometry.angles.size(), first},
                      {layers::backProjection, "Filtered back-projection", level,
                       filteredBackProjection(first, data.geometry, grid, stop), grid.pixelSize}};
    return preview;
}

}  // namespace ipmscope
