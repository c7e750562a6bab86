#include "core/problems/tomography/import/scan_import.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/array_file.hpp"
#include "core/linalg/vector.hpp"
#include "core/problems/tomography/import/beam_fields.hpp"
#include "core/problems/tomography/import/data_exchange.hpp"
#include "core/problems/tomography/import/import_options.hpp"
#include "core/problems/tomography/import/nexus.hpp"
#include "core/problems/tomography/import/nexus_entry.hpp"
#include "core/problems/tomography/import/tilt_series.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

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

void takeAngles(std::vector<double> angles, const std::string& unit, Dataset& scan) {
    scan.arrays["angles"] = Array::list(std::move(angles));
    scan.texts.erase("angle-unit");
    if (!unit.empty()) scan.texts["angle-unit"] = {unit};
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

/// Adds the sinogram of one energy to a scan, with what its file says about it.
class SinogramImport {
public:
    /// `angleCount` is 0 if it is not known.
    SinogramImport(ScanFiles& files, const ImportOptions& options, std::size_t angleCount, int energy,
                   Dataset& scan)
        : files_(files), options_(options), angleCount_(angleCount), energy_(std::to_string(energy)), scan_(scan) {
        cut.axes = options.axes;
    }

    void take(const ArrayAddress& place) {
        if (FrameFolder::isOne(place.path)) {
            takeFolder(place);
        } else {
            takeFile(place);
        }
        markMissing(sinogram());
    }

    FrameCut cut;
    /// What the user should know.
    std::vector<std::string> notices;

private:
    Array& sinogram() { return scan_.arrays["sinogram" + energy_]; }

    /// The slice that the user asked for, or the middle one, at its place in the file.
    std::size_t chooseSlice(std::size_t slices, const std::vector<std::size_t>& shape) {
        const std::size_t slice = options_.slice.value_or((slices - 1) / 2);
        if (slices > 1 && slice >= slices)
            throw InputError(
                fmt::format("the array is {}, so there is no slice {}; they count from 0", shapeText(shape), slice),
                "slice");
        files_.slices = slices;
        if (slices > 1) {
            scan_.arrays["slice"] = Array::scalar(static_cast<double>(slice));
            cut.slice = slice;
        } else if (slice > 0) {
            throw InputError(fmt::format("the array is {}, so there is only slice 0", shapeText(shape)), "slice");
        }
        return cut.flips.storedSlice(slice, slices);
    }

    void takeFolder(const ArrayAddress& place) {
        const FrameFolder& folder = files_.folder(place.path, FrameFolder::Role::Projections, notices);
        const StackAxes axes = cut.axes.value_or(StackAxes());
        if (axes.angles != 0)
            throw InputError("each file of a folder is a view, so --axes must begin with angles", "axes");
        sinogram() =
            folder.plane(chooseSlice(folder.frameShape()[axes.slices - 1], folder.frameShape()), axes.slices);
        scan_.texts["layout"] = {"angles-first"};
        cut.isFromFolder = true;
        cut.projections = {.folder = &folder, .axes = axes};
        if (!folder.gap().empty()) scan_.texts["frame-gap"] = {folder.gap()};
        for (const BeamField& field : beamFields) {
            if (!(options_.*field.sources).empty() || !folder.holds(field.role)) continue;
            takeBeamField(files_, field, place, cut, energy_, scan_, notices);
            notices.push_back(fmt::format("The frames that are named as {0}s serve as --{0}-field.", field.word));
        }
    }

    void takeFile(const ArrayAddress& place) {
        const ArrayFile& file = files_.file(place.path, {TableUse::Kind::Sinogram, angleCount_});
        std::string wanted = place.name;
        if (wanted.empty())
            wanted = mentionsExchangeData(file) ? exchangeData : helsinkiSinogram(file).value_or("");
        if (!wanted.empty()) wanted = file.choose(wanted, 2, 3);
        const bool isExchange = file.format() == FileFormat::Hdf5 && isExchangeData(wanted);
        const std::optional<NexusScan> nexus = isExchange ? std::nullopt : findNexus(file, place.path, wanted);
        const std::string name = file.choose(nexus ? nexus->frames : wanted, 2, 3);
        notices = file.notices(name, nexus || !wanted.empty());
        if (file.format() == FileFormat::Hdf5 && isExchangeData(name)) {
            takeExchange({file, place.path, name, cut.axes, notices});
        } else if (nexus) {
            cut.flips = nexus->flips(file, place.path, notices).value_or(Flips());
            takeNexus(*nexus, file, place.path, name);
        } else if (file.mrcHeader() != nullptr) {
            takeTiltSeries(file, place.path);
        } else {
            takePlainArray(file, name);
        }
    }

    /// Keys that fit only another axis must not be passed over, or flats and darks would become projections.
    std::optional<NexusScan> findNexus(const ArrayFile& file, const std::string& path,
                                       const std::string& wanted) const {
        const std::size_t frameAxis = cut.axes.value_or(StackAxes()).angles;
        if (std::optional<NexusScan> found = NexusScan::find(file, path, wanted, frameAxis)) return found;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const std::optional<NexusScan> other =
                axis == frameAxis ? std::nullopt : NexusScan::find(file, path, wanted, axis);
            if (!other || other->keys.empty() || groupOf(other->keys) != groupOf(other->frames)) continue;
            const StackAxes fitting{axis, axis == 0 ? 1U : 0U, axis == 2 ? 1U : 2U};
            throw InputError(
                fmt::format("{} is {}, and its image_key fits the {} axis; give an order such as --axes {}",
                            inQuotes(other->frames), shapeText(file.shapes().at(other->frames)),
                            std::array{"first", "middle", "last"}.at(axis), fitting.text()),
                "axes");
        }
        return std::nullopt;
    }

    void takeNexus(const NexusScan& nexus, const ArrayFile& file, const std::string& path,
                   const std::string& name) {
        const Array plane = readPlane(file, name);
        nexus.take(file, path, plane, cut.axes.value_or(StackAxes()), energy_, scan_, notices);
        if (!cut.projections) return;
        const std::vector<double> keys = nexus.readKeys(file, plane.shape[0]);
        cut.projections->places = placesOfKey(keys, NexusScan::Key::Projection);
        if (const auto flats = placesOfKey(keys, NexusScan::Key::Flat); !flats.empty()) {
            cut.flats = cut.projections;
            cut.flats->places = flats;
        }
    }

    void takeTiltSeries(const ArrayFile& file, const std::string& path) {
        const std::vector<std::size_t>& shape = file.shapes().at("");
        const std::size_t frames = shape.size() == 3 && cut.axes ? shape[cut.axes->angles] : shape[0];
        std::optional<NumberList> angles =
            options_.angleFile ? std::nullopt : tiltAnglesOf(path, frames, !options_.hasAngles);
        if (!angles) settleAxes(file, "");
        sinogram() = readPlane(file, "");
        takeMrcPixelSize(*file.mrcHeader(), cut.axes.value_or(StackAxes()), scan_);
        if (!angles) return;
        if (scan_.has("angles") && scan_.array("angles").values != angles->values)
            throw InputError(fileName(angles->path) +
                             " differs from the other energy's angles; both must have the same");
        if (!options_.hasAngles) {
            notices.push_back(fmt::format("The angles are taken from {}.", fileName(angles->path)));
            addNotices(angles->path, angles->notices, notices);
        }
        takeAngles(std::move(angles->values), angles->angleUnit, scan_);
        scan_.texts["layout"] = {"angles-first"};
    }

    void takeExchange(const DataExchange& exchange) {
        const std::size_t slice = chooseSlice(exchange.slices(), exchange.shape());
        sinogram() = exchange.sinogram(slice);
        cut.projections = exchange.projectionFrames();
        if (options_.flats.empty()) cut.flats = exchange.fieldFrames("white");
        for (const BeamField& field : beamFields) {
            if (!(options_.*field.sources).empty()) continue;
            if (auto mean = exchange.meanField(field.array, slice))
                scan_.arrays[field.array + energy_] = std::move(*mean);
        }
        scan_.texts["layout"] = {"angles-first"};
        if (scan_.has("white" + energy_)) scan_.texts["data"] = {"counts"};
        if (auto angles = exchange.angles(!options_.hasAngles))
            takeAngles(std::move(angles->values), angles->unit, scan_);
    }

    void takePlainArray(const ArrayFile& file, const std::string& name) {
        if (const std::string keys = groupOf(name) + "image_key";
            leafOf(name) == "data" && file.shapes().contains(keys)) {
            notices.push_back(
                fmt::format("Its image_key is {}, which does not fit the frames, so all are taken as projections.",
                            shapeText(file.shapes().at(keys))));
        }
        settleAxes(file, name);
        sinogram() = readPlane(file, name);
        takeTableAndGeometry(file, name, scan_);
    }

    /// The usual order stands unless the user or the number of angles rules it out.
    void settleAxes(const ArrayFile& file, const std::string& name) {
        if (!cut.axes && scan_.has("axes")) cut.axes = StackAxes::parse(scan_.lines("axes").front());
        const std::vector<std::size_t>& shape = file.shapes().at(name);
        if (cut.axes || shape.size() != 3) return;
        const std::optional<StackAxes> likelier = files_.likelierAxesOf(file, name, angleCount_);
        if (!likelier) return;
        if (angleCount_ == 0 || angleCount_ == shape[0] || angleCount_ == shape[2]) {
            scan_.texts["likelier-axes"] = {likelier->text()};
            return;
        }
        scan_.texts["axes"] = {likelier->text()};
        notices.push_back(fmt::format("Its {} are taken as {}, since there are {} angles; --axes says otherwise.",
                                      shapeText(shape), likelier->text(), angleCount_));
        cut.axes = likelier;
    }

    Array readPlane(const ArrayFile& file, const std::string& name) {
        const Array whole{file.shapes().at(name), {}};
        if (cut.axes) {
            StackAxes::requireFit(whole.shape);
            scan_.texts["layout"] = {"angles-first"};
        }
        const bool isStack = cut.axes || whole.extents().size() == 3;
        const StackAxes order = cut.axes.value_or(StackAxes());
        const std::size_t slice = chooseSlice(isStack ? whole.shape[order.slices] : 1, whole.shape);
        if (isStack) cut.projections = {&file, name, nullptr, order};
        return cut.flips.withTrueBins(isStack ? order.sinogram(file, name, slice)
                                              : Array{whole.extents(), file.read(name).values});
    }

    ScanFiles& files_;
    const ImportOptions& options_;
    std::size_t angleCount_;
    std::string energy_;
    Dataset& scan_;
};

/// One row of the frames as they are stored, and the first energy's stack if it has several rows.
std::pair<Dataset, std::optional<ImportedStack>> importRow(ScanFiles& files, const ImportOptions& options) {
    // The number of angles helps to tell a table's headings from its data, and the other way round.
    std::optional<NumberList> angles;
    if (options.angleFile) angles = files.angleList(*options.angleFile);
    Dataset scan;
    std::vector<std::string> notices;
    std::optional<ImportedStack> stack;
    int energy = 0;
    for (const ImportOptions::Source& source : options.sinograms) {
        SinogramImport sinogram(files, options, angles ? angles->certainLength() : 0, ++energy, scan);
        try {
            sinogram.take(source.place);
        } catch (const InputError& error) {
            throw error.within(source.place.path + ": ", error.option().empty() ? source.option : "");
        }
        addNotices(source.place.path, sinogram.notices, notices);
        takeBeamFields(files, options, sinogram.cut, energy, scan, notices);
        if (const FrameCut& cut = sinogram.cut; energy == 1 && cut.projections && cut.slice)
            stack = {*cut.projections, cut.flats, files.slices, cut.flips};
    }
    if (angles) {
        const std::vector<std::size_t>& shape = scan.array("sinogram1").shape;
        angles->fitTo(shape[0]);
        if (angles->values.size() != shape[0]) angles->fitTo(shape[1]);
        addNotices(angles->path, angles->notices, notices);
        takeAngles(std::move(angles->values), angles->angleUnit, scan);
    }
    if (!notices.empty()) scan.texts["notices"] = notices;
    return {std::move(scan), std::move(stack)};
}

}  // namespace

Dataset importScan(const Options& options) {
    ScanFiles files;
    return importSlice(files, options);
}

Dataset importSlice(ScanFiles& files, const Options& given) {
    ImportOptions options(given);
    auto [scan, stack] = importRow(files, options);
    if (stack) {
        files.upright.complete(scan, *stack, options.tilt, [&](std::size_t row, std::size_t last) {
            files.readAheadTo(last + 1);
            options.slice = row;
            return importRow(files, options).first;
        });
    } else if (options.tilt && options.tilt->number != 0) {
        throw InputError("--axis-tilt turns whole frames, but this scan has only one row of them", "axis-tilt");
    }
    return std::move(scan);
}

bool carriesScanGeometry(const std::string& path) {
    const FileFormat format = formatOf(path);
    if (format == FileFormat::Mrc) return tiltFileOf(path).has_value();
    if (format != FileFormat::Mat && format != FileFormat::Hdf5) return false;
    const ArrayFile file(path);
    // --axes may put the frames along any axis.
    const auto hasFramesAlong = [&](std::size_t axis) { return NexusScan::find(file, path, "", axis).has_value(); };
    return helsinkiSinogram(file) || mentionsExchangeData(file) ||
           std::ranges::any_of(std::array{0U, 1U, 2U}, hasFramesAlong);
}

}  // namespace ipmscope
