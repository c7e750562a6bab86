#include "core/problems/tomography/import/scan_import.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/io/array_file.hpp"
#include "core/linalg/vector.hpp"
#include "core/problems/tomography/import/beam_fields.hpp"
#include "core/problems/tomography/import/data_exchange.hpp"
#include "core/problems/tomography/import/nexus.hpp"
#include "core/problems/tomography/import/stack_axes.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

const std::string exchangeData = "exchange/data";

/// The name of the sinogram in a Helsinki file, whose struct also has "parameters".
std::optional<std::string> helsinkiSinogram(const ArrayFile& file) {
    for (const std::string& name : file.candidates(2, 3)) {
        const std::string parent = name.substr(0, name.rfind('.'));
        if (name == parent + ".sinogram" && file.contents().has(parent + ".parameters.angles")) return name;
    }
    return std::nullopt;
}

void takeHelsinkiGeometry(const Dataset& file, const std::string& sinogram, Dataset& scan) {
    const std::string prefix = sinogram.substr(0, sinogram.rfind('.')) + ".parameters.";
    const auto length = [&](const std::string& field) {
        const double value = file.number(prefix + field);
        if (!(value > 1e-12 && value < 1e12))
            throw InputError(fmt::format("{} is {}, which is no length", field, value));
        return Array::scalar(value);
    };
    scan.arrays["angles"] = Array::list(file.array(prefix + "angles").values);
    scan.arrays["bin-size"] = length(file.has(prefix + "pixelSizePost") ? "pixelSizePost" : "pixelSize");
    if (lowerCase(join(file.lines(prefix + "geometryType"), "")).find("parallel") == std::string::npos) {
        scan.arrays["source-origin"] = length("distanceSourceOrigin");
        scan.arrays["source-detector"] = length("distanceSourceDetector");
    }
    scan.arrays["axis-offset"] = Array::scalar(0);
    scan.texts["layout"] = {"angles-first"};
    scan.texts["data"] = {"log"};
    scan.texts["length-unit"] = file.lines(prefix + "distanceUnit");
}

/// What was not measured becomes +∞, since NaN would make two readings of one file compare unequal.
void markMissing(Array& sinogram) {
    for (std::size_t at = 0; at < sinogram.values.size(); ++at) {
        double& value = sinogram.values[at];
        if (!std::isfinite(value)) value = infinity;
        if (std::abs(value) < 1e100 || value == infinity) continue;
        throw InputError(fmt::format("row {}, column {} is {}; a sinogram must be below 1e100",
                                     at / sinogram.shape[1] + 1, at % sinogram.shape[1] + 1, value));
    }
}

/// The slice that the user asked for, or the middle one.
std::size_t chooseSlice(ScanFiles& files, const Options& options, std::size_t slices,
                        const std::vector<std::size_t>& shape, Dataset& scan) {
    const std::size_t slice =
        options.has("slice") ? static_cast<std::size_t>(options.integer("slice")) : (slices - 1) / 2;
    if (slices > 1 && slice >= slices)
        throw InputError(
            fmt::format("the array is {}, so there is no slice {}; they count from 0", shapeText(shape), slice),
            "slice");
    files.slices = slices;
    if (slices > 1) {
        scan.arrays["slice"] = Array::scalar(static_cast<double>(slice));
    } else if (slice > 0) {
        throw InputError(fmt::format("the array is {}, so there is only slice 0", shapeText(shape)), "slice");
    }
    return slice;
}

void takeAngles(std::vector<double> angles, const std::string& unit, Dataset& scan) {
    scan.arrays["angles"] = Array::list(std::move(angles));
    scan.texts.erase("angle-unit");
    if (!unit.empty()) scan.texts["angle-unit"] = {unit};
}

void takeExchange(ScanFiles& files, DataExchange exchange, const Options& options, const std::string& energy,
                  Dataset& scan) {
    const std::size_t slice = chooseSlice(files, options, exchange.slices(), exchange.shape(), scan);
    scan.arrays["sinogram" + energy] = exchange.sinogram(slice);
    for (const std::string field : {"white", "dark"}) {
        if (auto mean = exchange.meanField(field, slice)) scan.arrays[field + energy] = std::move(*mean);
    }
    scan.texts["layout"] = {"angles-first"};
    if (scan.has("white" + energy)) scan.texts["data"] = {"counts"};
    if (auto angles = exchange.angles(!options.has("angle-file") && !options.has("angle-range")))
        takeAngles(std::move(angles->values), angles->unit, scan);
}

/// The usual order stands unless the user or the number of `angles` rules it out.
std::optional<StackAxes> settleAxes(ScanFiles& files, const ArrayFile& file, const std::string& name,
                                    const Options& options, std::size_t angles, Dataset& scan,
                                    std::vector<std::string>& notices) {
    if (options.has("axes")) return StackAxes::parse(options.text("axes"));
    if (scan.has("axes")) return StackAxes::parse(scan.lines("axes").front());
    const std::vector<std::size_t>& shape = file.shapes().at(name);
    const std::optional<StackAxes> likelier =
        shape.size() == 3 ? files.likelierAxesOf(file, name, angles) : std::nullopt;
    if (!likelier) return std::nullopt;
    if (angles == 0 || angles == shape[0] || angles == shape[2]) {
        scan.texts["likelier-axes"] = {likelier->text()};
        return std::nullopt;
    }
    scan.texts["axes"] = {likelier->text()};
    notices.push_back(fmt::format("Its {} are taken as {}, since there are {} angles; --axes says otherwise.",
                                  shapeText(shape), likelier->text(), angles));
    return likelier;
}

Array readPlane(ScanFiles& files, const ArrayFile& file, const std::string& name,
                const std::optional<StackAxes>& axes, const Options& options, Dataset& scan) {
    const Array whole{file.shapes().at(name), {}};
    if (axes && whole.shape.size() != 3)
        throw InputError(
            fmt::format("--axes is for three axes, but the array is {}; see --layout", shapeText(whole.shape)),
            "axes");
    const bool isStack = axes || whole.extents().size() == 3;
    const StackAxes order = axes.value_or(StackAxes());
    const std::size_t slice =
        chooseSlice(files, options, isStack ? whole.shape[order.slices] : 1, whole.shape, scan);
    if (axes) scan.texts["layout"] = {"angles-first"};
    return isStack ? order.sinogram(file, name, slice) : Array{whole.extents(), file.read(name).values};
}

void takeTableAndGeometry(const ArrayFile& file, const std::string& name, Dataset& scan) {
    if (Table table = file.tableOf(name); !table.angles.empty()) {
        if (scan.has("angles") && scan.array("angles").values != table.angles)
            throw InputError(
                "its column of angles differs from the other energy's angles; both must have the same");
        takeAngles(std::move(table.angles), table.angleUnit, scan);
    }
    if (name == helsinkiSinogram(file)) takeHelsinkiGeometry(file.contents(), name, scan);
}

bool mentionsExchangeData(const ArrayFile& file) {
    return file.shapes().contains(exchangeData) || file.contents().unreadable.contains(exchangeData);
}

/// These return what the user should know.
std::vector<std::string> takeFolder(ScanFiles& files, const std::string& path, const Options& options,
                                    const std::string& energy, Dataset& scan) {
    std::vector<std::string> notices;
    const FrameFolder& folder = files.folder(path, FrameFolder::Role::Projections, notices);
    const StackAxes axes = options.has("axes") ? StackAxes::parse(options.text("axes")) : StackAxes();
    if (axes.angles != 0)
        throw InputError("each file of a folder is a view, so --axes must begin with angles", "axes");
    const std::size_t slice =
        chooseSlice(files, options, folder.frameShape()[axes.slices - 1], folder.frameShape(), scan);
    scan.arrays["sinogram" + energy] = folder.plane(slice, axes.slices);
    scan.texts["layout"] = {"angles-first"};
    if (!folder.gap().empty()) scan.texts["frame-gap"] = {folder.gap()};
    for (const BeamField& field : beamFields) {
        if (options.has(field.option) || !folder.holds(field.role)) continue;
        takeBeamField(files, field, path, options, energy, scan, notices);
        notices.push_back(fmt::format("The frames that are named as {0}s serve as --{0}-field.", field.word));
    }
    return notices;
}

std::vector<std::string> takeSinogram(ScanFiles& files, const ArrayAddress& place, const Options& options,
                                      std::size_t angles, const std::string& energy, Dataset& scan) {
    if (FrameFolder::isOne(place.path)) return takeFolder(files, place.path, options, energy, scan);
    const ArrayFile& file = files.file(place.path, {TableUse::Kind::Sinogram, angles});
    std::string wanted = place.name;
    if (wanted.empty()) wanted = mentionsExchangeData(file) ? exchangeData : helsinkiSinogram(file).value_or("");
    const std::optional<NexusScan> nexus =
        NexusScan::find(file, place.path, wanted.empty() ? "" : file.choose(wanted, 2, 3));
    if (wanted.empty() && nexus) wanted = nexus->frames;
    const std::string name = file.choose(wanted, 2, 3);
    std::vector<std::string> notices = file.notices(name, !wanted.empty());
    if (file.format() == FileFormat::Hdf5 && isExchangeData(name)) {
        takeExchange(files, {file, place.path, name, notices}, options, energy, scan);
    } else if (nexus && !options.has("axes")) {
        nexus->take(file, place.path, readPlane(files, file, name, {}, options, scan), energy, scan, notices);
    } else {
        const std::optional<StackAxes> axes = settleAxes(files, file, name, options, angles, scan, notices);
        scan.arrays["sinogram" + energy] = readPlane(files, file, name, axes, options, scan);
        takeTableAndGeometry(file, name, scan);
    }
    return notices;
}

}  // namespace

Dataset importScan(const Options& options) {
    ScanFiles files;
    return importSlice(files, options);
}

Dataset importSlice(ScanFiles& files, const Options& options) {
    std::vector<std::string> addresses = options.texts("file");
    for (const std::string& address : options.texts("sinogram")) addresses.push_back(address);
    if (addresses.empty() || addresses.size() > 2) {
        throw InputError("a scan needs --sinogram FILE: once, or twice for two energies", "sinogram");
    }
    // The number of angles helps to tell a table's headings from its data, and the other way round.
    std::optional<NumberList> angles;
    if (options.has("angle-file")) angles = files.angleList(options.text("angle-file"));
    Dataset scan;
    std::vector<std::string> notices;
    int energy = 0;
    for (const std::string& address : addresses) {
        const ArrayAddress place(address);
        const auto take = [&] {
            return takeSinogram(files, place, options, angles ? angles->certainLength() : 0,
                                std::to_string(++energy), scan);
        };
        try {
            addNotices(place.path, namingFile(place.path, take), notices);
        } catch (const InputError& error) {
            if (!error.option().empty()) throw;
            throw InputError(error.what(), options.is("file", address) ? "file" : "sinogram");
        }
        takeBeamFields(files, options, addresses.size(), energy, scan, notices);
        namingFile(
            place.path, [&] { markMissing(scan.arrays["sinogram" + std::to_string(energy)]); }, "sinogram");
    }
    if (angles) {
        const std::vector<std::size_t>& shape = scan.array("sinogram1").shape;
        angles->fitTo(shape[0]);
        if (angles->values.size() != shape[0]) angles->fitTo(shape[1]);
        addNotices(angles->path, angles->notices, notices);
        takeAngles(std::move(angles->values), angles->angleUnit, scan);
    }
    if (!notices.empty()) scan.texts["notices"] = notices;
    return scan;
}

bool carriesScanGeometry(const std::string& path) {
    const FileFormat format = formatOf(path);
    if (format != FileFormat::Mat && format != FileFormat::Hdf5) return false;
    const ArrayFile file(path);
    return helsinkiSinogram(file) || mentionsExchangeData(file) || NexusScan::find(file, path, "");
}

}  // namespace ipmscope
