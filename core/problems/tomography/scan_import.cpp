#include "core/problems/tomography/scan_import.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/io/array_file.hpp"
#include "core/io/hdf5_file.hpp"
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

Array meanOfRows(const Array& frames) {
    const std::size_t bins = frames.shape.back();
    Array mean = Array::zeros({bins});
    const double share = static_cast<double>(bins) / static_cast<double>(frames.values.size());
    for (std::size_t k = 0; k < frames.values.size(); ++k) mean.values[k % bins] += share * frames.values[k];
    return mean;
}

void takeExchangeFields(const ArrayFile& file, const std::string& path, std::size_t slice, int energy,
                        Dataset& scan) {
    for (const std::string field : {"white", "dark"}) {
        const std::string name = fmt::format("{}_{}", exchangeData, field);
        if (!file.shapes().contains(name)) continue;
        const std::vector<std::size_t>& shape = file.shapes().at(name);
        Array frames = shape.size() == 3 ? file.readSlice(name, slice) : file.read(name);
        if (frames.values.empty() || shape.empty()) continue;
        if (shape.size() == 2 && file.shapes().at(exchangeData).size() == 3 && slice < shape[0]) {
            const auto first = frames.values.begin() + static_cast<std::ptrdiff_t>(slice * shape[1]);
            frames = Array::list({first, first + static_cast<std::ptrdiff_t>(shape[1])});
        }
        scan.arrays[field + std::to_string(energy)] = meanOfRows(frames);
    }
    scan.texts["layout"] = {"angles-first"};
    if (scan.has("white" + std::to_string(energy))) scan.texts["data"] = {"counts"};
    if (!file.shapes().contains("exchange/theta")) return;
    scan.arrays["angles"] = Array::list(file.read("exchange/theta").values);
    const std::string unit = lowerCase(Hdf5File(path).attribute("exchange/theta", "units").value_or("degrees"));
    scan.texts["angle-unit"] = {unit.starts_with("rad") ? "rad" : "deg"};
}

void takeSinogram(const ArrayAddress& place, const Options& options, int energy, Dataset& scan) {
    const ArrayFile file(place.path);
    std::string wanted = place.name;
    if (wanted.empty())
        wanted = file.shapes().contains(exchangeData) ? exchangeData : helsinkiSinogram(file).value_or("");
    const std::string name = file.choose(wanted, 2, 3);
    const Array whole{file.shapes().at(name), {}};

    std::size_t slice = 0;
    Array& sinogram = scan.arrays["sinogram" + std::to_string(energy)];
    if (whole.extents().size() == 3) {
        slice =
            options.has("slice") ? static_cast<std::size_t>(options.integer("slice")) : (whole.shape[1] - 1) / 2;
        sinogram = file.readSlice(name, slice);
        scan.arrays["slice"] = Array::scalar(static_cast<double>(slice));
    } else {
        if (options.has("slice") && options.integer("slice") > 0) {
            throw InputError(fmt::format("the array is {}, so there is only slice 0", shapeText(whole.shape)),
                             "slice");
        }
        sinogram = {whole.extents(), file.read(name).values};
    }
    const auto bad = std::ranges::find_if(sinogram.values, [](double value) { return !(std::abs(value) < 1e100); });
    if (bad != sinogram.values.end()) {
        const auto at = static_cast<std::size_t>(bad - sinogram.values.begin());
        throw InputError(fmt::format("row {}, column {} is {}; a sinogram must be finite, and below 1e100",
                                     at / sinogram.shape[1] + 1, at % sinogram.shape[1] + 1, *bad));
    }
    if (name == exchangeData) takeExchangeFields(file, place.path, slice, energy, scan);
    if (name == helsinkiSinogram(file)) takeHelsinkiGeometry(file.contents(), name, scan);
}

}  // namespace

Dataset importScan(const Options& options) {
    std::vector<std::string> addresses = options.texts("file");
    for (const std::string& address : options.texts("sinogram")) addresses.push_back(address);
    if (addresses.empty() || addresses.size() > 2) {
        throw InputError("a scan needs --sinogram FILE: once, or twice for two energies", "sinogram");
    }
    Dataset scan;
    int energy = 0;
    for (const std::string& address : addresses) {
        const ArrayAddress place(address);
        const std::string option = options.is("file", address) ? "file" : "sinogram";
        namingFile(
            place.path, [&] { takeSinogram(place, options, ++energy, scan); }, option);
    }
    if (options.has("angle-file")) {
        scan.arrays["angles"] = Array::list(readList(options.text("angle-file"), "angle-file"));
        scan.texts.erase("angle-unit");
    }
    return scan;
}

bool carriesScanGeometry(const std::string& path) {
    const FileFormat format = formatOf(path);
    if (format != FileFormat::Mat && format != FileFormat::Hdf5) return false;
    const ArrayFile file(path);
    return helsinkiSinogram(file) || file.shapes().contains(exchangeData);
}

}  // namespace ipmscope
