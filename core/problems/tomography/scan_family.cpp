#include "core/problems/tomography/scan_family.hpp"

#include <algorithm>

#include "core/problems/tomography/import/scan_import.hpp"
#include "core/problems/tomography/scan/scan.hpp"

namespace ipmscope {
namespace {

Options scanDefaults(const Options& chosen, const Dataset& scan) {
    return tomographyDefaults(scanOptions().read(chosen), SolverChoices(chosen), scan.has("sinogram2"));
}

std::unique_ptr<Instance> buildScan(Options& inForce, const Dataset& scan, const std::stop_token& stop) {
    return scanOptions().settle(
        inForce, [&](ScanOptions& options) { return makeTomography(prepareScan(options, scan), options, stop); });
}

/// Before there was --include-stop, a range was in degrees whatever --angle-unit said.
void upgradeScan(Options& chosen, Options& inForce) {
    upgradeTomography(chosen, inForce);
    if (inForce.has("include-stop") || !inForce.has("angle-range")) return;
    chosen.erase("angle-unit");
    inForce.set("angle-unit", "deg");
}

}  // namespace

Family scanFamily() {
    std::vector<Parameter> parameters = scanOptions().parameters();
    // Without a truth to go by, the smoothing is chosen by eye.
    std::ranges::find(parameters, "rho", &Parameter::name)->prominent = true;
    return {.name = "scan",
            .title = "Measured scan",
            .parameters = parameters,
            .import = importScan,
            .solvingDefaults = scanDefaults,
            .build = buildScan,
            .opens = carriesScanGeometry,
            .needsFile = true,
            .upgrade = upgradeScan,
            .can = {.importScan = true, .giveErrorBars = true}};
}

}  // namespace ipmscope
