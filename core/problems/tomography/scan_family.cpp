#include "core/problems/tomography/scan_family.hpp"

#include <algorithm>

#include "core/problems/tomography/import/scan_import.hpp"
#include "core/problems/tomography/penalties/penalty.hpp"
#include "core/problems/tomography/scan/scan.hpp"
#include "core/problems/tomography/tomography_options.hpp"

namespace ipmscope {
namespace {

std::unique_ptr<Instance> buildScan(Options& options, const Dataset& scan, const std::stop_token& stop) {
    return makeTomography(prepareScan(options, scan), options, stop);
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
    using Kind = Parameter::Kind;
    std::vector<Parameter> parameters{
        {.name = "file",
         .label = "File",
         .kind = Kind::File,
         .help = "A scan that carries its geometry.",
         .whenAbsent = "a scan with geometry",
         .rivals = {"sinogram"}},
        {.name = "sinogram",
         .label = "Sinogram",
         .kind = Kind::Files,
         .help =
             "FILE or FILE:NAME in MAT, HDF5, NPY, NPZ, TIFF, XLSX or text, or a folder of TIFF frames; twice for "
             "two energies, low first.",
         .whenAbsent = "a plain array",
         .rivals = {"file"},
         .takesFolder = true},
        {.name = "flat-field",
         .label = "Flat field",
         .kind = Kind::Files,
         .help = "Counts with the beam open: a frame, a stack or a folder.",
         .whenAbsent = "for counts",
         .takesFolder = true},
        {.name = "dark-field",
         .label = "Dark field",
         .kind = Kind::Files,
         .help = "Counts with the beam shut: a frame, a stack or a folder.",
         .whenAbsent = "for counts",
         .takesFolder = true},
        {.name = "axes",
         .label = "Axes",
         .kind = Kind::Text,
         .help = "The order of a three-dimensional array's axes; angles,slices,bins by default.",
         .whenAbsent = "angles,slices,bins",
         .affectsImport = true,
         .rivals = {"layout", "slice"}},
        {.name = "slice",
         .label = "Slice",
         .kind = Kind::Integer,
         .help = "Of a stack, counted from 0; the middle one by default.",
         .least = 0,
         .most = 1e6,
         .whenAbsent = "for a 3-D array",
         .affectsImport = true},
        {.name = "data",
         .label = "Data",
         .kind = Kind::Choice,
         .help = "What the numbers are: −log(I/I₀), I/I₀ or I.",
         .choices = {"log", "transmission", "counts"}},
        {.name = "white",
         .label = "Open beam",
         .help = "I₀, for counts without a flat field.",
         .least = 1e-30,
         .most = 1e30,
         .whenAbsent = "for counts"},
        {.name = "layout",
         .label = "Layout",
         .kind = Kind::Choice,
         .help = "Whether each row of the array is an angle or a detector bin.",
         .choices = {"angles-first", "detectors-first"}},
        {.name = "angle-range",
         .label = "Angle range",
         .kind = Kind::Text,
         .help = "START:STOP, evenly spaced, without STOP.",
         .rivals = {"angle-file"}},
        {.name = "include-stop",
         .label = "End included",
         .kind = Kind::Flag,
         .help = "The last view is at the STOP of the angle range.",
         .fallback = false,
         .inOlderStudies = false},
        {.name = "angle-file",
         .label = "Angle list",
         .kind = Kind::File,
         .help = "FILE or FILE:NAME with one number for each projection.",
         .whenAbsent = "for uneven angles",
         .rivals = {"angle-range"}},
        {.name = "angle-unit",
         .label = "Angle unit",
         .kind = Kind::Choice,
         .help = "The unit of the range or the list of angles.",
         .choices = {"deg", "rad"}},
        {.name = "turn",
         .label = "Turn",
         .kind = Kind::Choice,
         .help = "With reversed, each angle changes its sign. That mirrors a parallel beam's image; a fan beam "
                 "needs the right one.",
         .fallback = "forward",
         .choices = {"forward", "reversed"},
         .inOlderStudies = "forward"},
        {.name = "bin-size",
         .label = "Bin size",
         .help = "The width of a detector bin, at the detector.",
         .least = 1e-12,
         .most = 1e12},
        {.name = "pixel-size",
         .label = "Pixel size",
         .help = "By default, the width of the detector or of a wider object, over the level.",
         .least = 1e-12,
         .most = 1e12},
        {.name = "axis-offset",
         .label = "Axis offset",
         .help = "Bins from the detector's middle to the rotation axis, or auto.",
         .least = -1e6,
         .most = 1e6,
         .choices = {"auto"}},
        {.name = "drop-views",
         .label = "Drop views",
         .kind = Kind::Text,
         .help = "Views to leave out, counted from 0, such as 3,40-42.",
         .whenAbsent = "such as 3,40-42"},
        {.name = "air",
         .label = "Air",
         .kind = Kind::Choice,
         .help = "With edges, the level at the detector's ends is taken from each view, as for a fading beam.",
         .fallback = "zero",
         .choices = {"zero", "edges"},
         .inOlderStudies = "zero"},
        {.name = "rings",
         .label = "Rings",
         .kind = Kind::Choice,
         .help = "With remove, each bin loses the offset by which it differs from its neighbours in every view.",
         .fallback = "keep",
         .choices = {"keep", "remove"},
         .inOlderStudies = "keep"},
        {.name = "every",
         .label = "Every Kth angle",
         .kind = Kind::Integer,
         .help = "K, to use only the angles 0, K, 2K and so on.",
         .fallback = 1,
         .least = 1,
         .most = mostAngles,
         .prominent = true},
        {.name = "binning",
         .label = "Binning",
         .kind = Kind::Integer,
         .help = "Averages this many neighbouring bins into one.",
         .fallback = 1,
         .least = 1,
         .most = 1024},
    };
    std::vector<Parameter> shared = tomographyParameters(128);
    // Without a truth to go by, the smoothing is chosen by eye.
    std::ranges::find(shared, "rho", &Parameter::name)->prominent = true;
    parameters.insert(parameters.end(), shared.begin(), shared.end());
    return {"scan",    "Measured scan",     parameters, importScan, tomographyDefaults,
            buildScan, carriesScanGeometry, true,       upgradeScan};
}

}  // namespace ipmscope
