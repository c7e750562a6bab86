#include "core/study/reports/values_file.hpp"

#include "core/io/csv.hpp"
#include "core/io/file.hpp"
#include "core/io/hdf5/hdf5_file.hpp"
#include "core/io/mat/mat.hpp"
#include "core/io/npy.hpp"
#include "core/io/tiff/tiff.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// What a format may add to the numbers.
struct Labels {
    const std::vector<std::string>& names;
    const PixelScale& scale;
};

using Encoder = std::string (*)(const Array&, const Labels&);

std::string asCsv(const Array& values, const Labels& labels) {
    const std::vector<std::string>& names = labels.names;
    CsvWriter csv;
    csv.header({"variable", "value"});
    for (std::size_t j = 0; j < values.values.size(); ++j) {
        csv.text(j < names.size() ? names[j] : std::to_string(j + 1)).number(values.values[j]).endRow();
    }
    return csv.str();
}

/// Numbers alone, as NumPy's loadtxt and MATLAB's load read them: one to a line, or an image's row to a line.
std::string asText(const Array& values, const Labels& /*labels*/) {
    const std::size_t width = values.shape.size() > 1 ? values.shape.back() : 1;
    std::string text;
    for (std::size_t k = 0; k < values.values.size(); ++k)
        text += exactText(values.values[k]) + ((k + 1) % width == 0 ? '\n' : '\t');
    return text;
}

std::string asHdf5(const Array& values, const Labels& labels) {
    const std::vector<std::string>& names = labels.names;
    Hdf5File file;
    file.write("solution", values);
    if (!names.empty()) file.writeTexts("variable_names", names);
    return file.close();
}

std::string asMat(const Array& values, const Labels& /*labels*/) {
    return encodeMat({{"solution", values}});
}

std::string asNpy(const Array& values, const Labels& /*labels*/) {
    return encodeNpy(values);
}

std::string asTiff(const Array& images, const Labels& labels) {
    std::vector<Array> pages;
    const auto pixels = static_cast<std::ptrdiff_t>(images.shape[1] * images.shape[2]);
    for (auto first = images.values.begin(); first != images.values.end(); first += pixels) {
        pages.push_back({{images.shape[1], images.shape[2]}, {first, first + pixels}});
    }
    return encodeTiff(pages, labels.scale);
}

/// Null for an ending that we do not know.
Encoder encoderFor(const std::string& path) {
    static const std::map<std::string, Encoder> byEnding{
        {".csv", asCsv},  {".txt", asText}, {".dat", asText}, {".tsv", asText}, {".h5", asHdf5},  {".hdf5", asHdf5},
        {".hdf", asHdf5}, {".mat", asMat},  {".npy", asNpy},  {".tif", asTiff}, {".tiff", asTiff}};
    const auto found = byEnding.find(fileExtension(path));
    return found == byEnding.end() ? nullptr : found->second;
}

}  // namespace

void checkSolutionFormat(const Array& solution, const std::string& path) {
    if (encoderFor(path) == asTiff && solution.shape.size() != 3) {
        throw InputError(
            "cannot write " + path + ": this solution is not an image; use .npy, .csv, .txt, .h5 or .mat",
            "solution");
    }
}

std::string unknownEndingNotice(const std::string& path) {
    if (encoderFor(path) != nullptr || fileExtension(path).empty()) return {};
    return path + " is written as NPY, since its ending is none of .npy, .csv, .txt, .h5, .mat and .tif.";
}

PixelScale pixelScaleOf(const Setup& setup) {
    if (!setup.inForce.has("pixel-size")) return {};
    return {setup.inForce.real("pixel-size"), setup.description.lengthUnit};
}

void writeValues(const Array& values, const std::vector<std::string>& names, const std::string& path,
                 const PixelScale& scale) {
    checkSolutionFormat(values, path);
    const Encoder encode = encoderFor(path);
    std::string bytes;
    try {
        bytes = (encode != nullptr ? encode : asNpy)(values, {names, scale});
    } catch (const InputError& error) {
        throw error.within("cannot write " + path + ": ");
    }
    writeOutput(path, bytes);
}

}  // namespace ipmscope
