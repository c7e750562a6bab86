#include "core/problems/tomography/import/scan_import.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/io/array_file.hpp"
#include "core/problems/tomography/import/data_exchange.hpp"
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

void requireUsable(const Array& sinogram) {
    const auto bad = std::ranges::find_if(sinogram.values, [](double value) { return !(std::abs(value) < 1e100); });
    if (bad == sinogram.values.end()) return;
    const auto at = static_cast<std::size_t>(bad - sinogram.values.begin());
    throw InputError(fmt::format("row {}, column {} is {}; a sinogram must be finite, and below 1e100",
                                 at / sinogram.shape[1] + 1, at % sinogram.shape[1] + 1, *bad));
}

/// The slice that the user asked for, or the middle one.
std::size_t chooseSlice(const Options& options, std::size_t slices, const std::vector<std::size_t>& shape,
                        Dataset& scan) {
    const std::size_t slice =
        options.has("slice") ? static_cast<std::size_t>(options.integer("slice")) : (slices - 1) / 2;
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

void takeExchange(DataExchange exchange, const Options& options, const std::string& energy, Dataset& scan) {
    const std::size_t slice = chooseSlice(options, exchange.slices(), exchange.shape(), scan);
    scan.arrays["sinogram" + energy] = exchange.sinogram(slice);
    for (const std::string field : {"white", "dark"}) {
        if (auto mean = exchange.meanField(field, slice)) scan.arrays[field + energy] = std::move(*mean);
    }
    scan.texts["layout"] = {"angles-first"};
    if (scan.has("white" + energy)) scan.texts["data"] = {"counts"};
    if (auto angles = exchange.angles(!options.has("angle-file") && !options.has("angle-range")))
        takeAngles(std::move(angles->values), angles->unit, scan);
}

void takePlainArray(const ArrayFile& file, const std::string& name, const Options& options,
                    const std::string& energy, Dataset& scan) {
    const Array whole{file.shapes().at(name), {}};
    const bool isStack = whole.extents().size() == 3;
    const std::size_t slice = chooseSlice(options, isStack ? whole.shape[1] : 1, whole.shape, scan);
    scan.arrays["sinogram" + energy] =
        isStack ? file.readSlice(name, slice) : Array{whole.extents(), file.read(name).values};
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

/// Returns what the user should know of it.
std::vector<std::string> takeSinogram(const ArrayAddress& place, const Options& options, std::size_t angles,
                                      const std::string& energy, Dataset& scan) {
    const ArrayFile file(place.path, {TableUse::Kind::Sinogram, angles});
    std::string wanted = place.name;
    if (wanted.empty()) wanted = mentionsExchangeData(file) ? exchangeData : helsinkiSinogram(file).value_or("");
    const std::string name = file.choose(wanted, 2, 3);
    std::vector<std::string> notices = file.notices(name, !wanted.empty());
    if (file.format() == FileFormat::Hdf5 && isExchangeData(name)) {
        takeExchange({file, place.path, name, notices}, options, energy, scan);
    } else {
        takePlainArray(file, name, options, energy, scan);
    }
    requireUsable(scan.array("sinogram" + energy));
    return notices;
}

}  // namespace

Dataset importScan(const Options& options) {
    std::vector<std::string> addresses = options.texts("file");
    for (const std::string& address : options.texts("sinogram")) addresses.push_back(address);
    if (addresses.empty() || addresses.size() > 2) {
        throw InputError("a scan needs --sinogram FILE: once, or twice for two energies", "sinogram");
    }
    // The number of angles helps to tell a table's headings from its data, and the other way round.
    std::optional<NumberList> angles;
    if (options.has("angle-file")) angles.emplace(options.text("angle-file"), "angle-file", TableUse::Kind::Angles);
    Dataset scan;
    std::vector<std::string> notices;
    int energy = 0;
    for (const std::string& address : addresses) {
        const ArrayAddress place(address);
        const auto take = [&] {
            return takeSinogram(place, options, angles ? angles->certainLength() : 0, std::to_string(++energy),
                                scan);
        };
        addNotices(place.path, namingFile(place.path, take, options.is("file", address) ? "file" : "sinogram"),
                   notices);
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
    return helsinkiSinogram(file) || mentionsExchangeData(file);
}

}  // namespace ipmscope
