#include "core/problems/tomography/simulated_family.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/io/array_file.hpp"
#include "core/problems/tomography/phantoms/phantoms.hpp"
#include "core/problems/tomography/tomography_options.hpp"
#include "core/support/random.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// The paper gives no ρ. With this one, the counts of its tables come out much as printed.
constexpr double rhoOfTwoMaterials = 811;

struct PhantomOptions : TomographyOptions {
    std::string phantom;
    int angles;
    double noise;
    int seed;
    std::optional<int> energies;
};

const OptionTable<PhantomOptions>& phantomOptions() {
    using Kind = Parameter::Kind;
    static const OptionTable<PhantomOptions> own{
        {&PhantomOptions::phantom,
         {.name = "phantom",
          .label = "Object",
          .kind = Kind::File,
          .help = "The phantom that is scanned: a built-in one, or one or two of your own images separated by a "
                  "comma, with "
                  "white for the material.",
          .fallback = phantomNames().front(),
          .choices = phantomNames(),
          .prominent = true}},
        {&PhantomOptions::angles,
         {.name = "angles",
          .label = "Angles",
          .help = "The number of projections, spread over 180°, or over 360° for a fan beam.",
          .fallback = 65,
          .least = 1,
          .most = mostAngles}},
        {&PhantomOptions::noise,
         {.name = "noise",
          .label = "Noise",
          .help = "The standard deviation of Gaussian noise, as a share of the largest datum.",
          .fallback = 0.01,
          .least = 0,
          .most = 10}},
        {&PhantomOptions::seed, seedParameter()},
        {&PhantomOptions::energies,
         {.name = "energies",
          .label = "Energies",
          .help = "The number of X-ray energies. One material is reconstructed for each.",
          .least = 1,
          .most = 2}}};
    static const auto table = OptionTable<PhantomOptions>{}.with(tomographyOptions(64)).with(own, 1);
    return table;
}

Options simulatedDefaults(const Options& chosen, const Dataset& /*pictures*/) {
    const PhantomOptions options = phantomOptions().read(chosen);
    return tomographyDefaults(options, SolverChoices(chosen), options.energies != 1);
}

Array readPhantomImage(const std::string& address, std::vector<std::string>& notices) {
    const ArrayAddress place(address);
    const auto read = [&] {
        const ArrayFile file(place.path, {TableUse::Kind::Matrix});
        const std::string name = file.choose(place.name, 2, 2);
        addNotices(place.path, file.notices(name, !place.name.empty()), notices);
        Array image = file.read(name);
        image.shape = image.extents();
        if (!std::ranges::all_of(image.values, [](double value) { return std::isfinite(value) && value >= 0; })) {
            throw InputError("a phantom's values must be finite and not negative");
        }
        if (maxAbs(image.values) == 0) throw InputError("the picture is all black; white stands for the material");
        scale(1 / maxAbs(image.values), image.values);
        return image;
    };
    return namingFile(place.path, read, "phantom");
}

Dataset importPhantom(const Options& options) {
    const std::string phantom = phantomOptions().read(options).phantom;
    if (!drawPhantom(phantom).empty()) return {};
    std::error_code ignored;
    const bool isOneFile = std::filesystem::exists(phantom, ignored);
    const std::vector<std::string_view> files =
        isOneFile ? std::vector<std::string_view>{phantom} : split(phantom, ',');
    if (files.size() > 2 || (!isOneFile && phantom.find('.') == std::string::npos)) {
        throw InputError(
            fmt::format("--phantom is {}, but must be one of {}, or one or two image files separated by a comma",
                        inQuotes(phantom), join(phantomNames(), ", ")),
            "phantom");
    }
    Dataset data;
    std::vector<std::string> notices;
    for (std::size_t m = 0; m < files.size(); ++m)
        data.arrays[fmt::format("phantom{}", m + 1)] = readPhantomImage(std::string(files[m]), notices);
    if (!notices.empty()) data.texts["notices"] = notices;
    if (const auto& first = data.array("phantom1").shape;
        files.size() == 2 && first != data.array("phantom2").shape) {
        throw InputError(fmt::format("the two pictures of --phantom differ in size: {} and {}", shapeText(first),
                                     shapeText(data.array("phantom2").shape)),
                         "phantom");
    }
    return data;
}

/// Averages each row over `level` equal cells of a span of `side` pixels with the row in its middle, and
/// transposes.
Array resampleRowsAndTranspose(const Array& image, std::size_t side, std::size_t level) {
    const std::size_t rows = image.shape.at(0);
    const std::size_t columns = image.shape.at(1);
    const double cells = static_cast<double>(level) / static_cast<double>(side);
    Array result = Array::zeros({level, rows});
    for (std::size_t j = 0; j < columns; ++j) {
        const double left = (static_cast<double>(j) + static_cast<double>(side - columns) / 2) * cells;
        for (auto cell = static_cast<std::size_t>(left); cell < level && static_cast<double>(cell) < left + cells;
             ++cell) {
            const double overlap =
                std::min(left + cells, static_cast<double>(cell + 1)) - std::max(left, static_cast<double>(cell));
            for (std::size_t i = 0; i < rows; ++i)
                result.values[cell * rows + i] += overlap * image.values[i * columns + j];
        }
    }
    return result;
}

Vector picturesAtLevel(const Dataset& pictures, std::size_t level) {
    Vector images;
    for (const auto& [name, picture] : pictures.arrays) {
        const std::size_t side = std::ranges::max(picture.shape);
        const Array square = resampleRowsAndTranspose(resampleRowsAndTranspose(picture, side, level), side, level);
        images.insert(images.end(), square.values.begin(), square.values.end());
    }
    return images;
}

Geometry simulatedGeometry(const PhantomOptions& options, const Grid& grid) {
    Geometry geometry{.angles = {}, .fan = fanOf(options)};
    geometry.angles = evenAngles(static_cast<std::size_t>(options.angles), 0, geometry.fan ? 360 : 180);
    geometry.binSize = geometry.magnification();
    // Enough bins for the image's diagonal, centred on its pixels.
    geometry.bins =
        grid.level + 2 * static_cast<std::size_t>(std::ceil(grid.width() * (std::numbers::sqrt2 - 1) / 2));
    return geometry;
}

/// The data never come from the projector that inverts them, which would flatter the result.
void measurePhantom(TomographyData& data, const std::string& phantom, const Dataset& pictures) {
    const std::size_t materials = data.C.materials();
    if (pictures.arrays.empty()) {
        std::vector<Shape> shapes = drawPhantom(phantom);
        // With one energy, the inserts are simply twice as dense.
        for (Shape& shape : shapes) shape.amounts[0] += materials == 1 ? 2 * shape.amounts[1] : 0;
        data.truth = rasterise(shapes, data.grid.level, materials);
        data.w = lineIntegrals(shapes, data.geometry, data.grid, materials);
    } else {
        const Grid finer{2 * data.grid.level, data.grid.pixelSize / 2};
        data.truth = picturesAtLevel(pictures, data.grid.level);
        data.w = Projector(data.geometry, finer, materials).times(picturesAtLevel(pictures, finer.level));
    }
    data.C.mix(data.w);
}

TomographyData simulateScan(PhantomOptions& options, const Dataset& pictures, const std::stop_token& stop) {
    const auto pictureCount = static_cast<int>(pictures.arrays.size());
    if (!options.energies) options.energies = pictureCount == 1 ? 1 : 2;
    if (pictureCount > 0 && pictureCount != options.energies) {
        throw InputError("--phantom must give one picture for each of the --energies", "phantom");
    }

    TomographyData data;
    data.materialNames = {"Density"};
    if (options.energies == 2) {
        if (!options.attenuation) options.attenuation = paperAttenuation;
        data.rho = rhoOfTwoMaterials;
        data.C = Attenuation(*options.attenuation);
        const bool asInPaper = options.attenuation == paperAttenuation;
        data.materialNames = {asInPaper ? "PVC" : "Material 1", asInPaper ? "Iodine" : "Material 2"};
    }
    data.grid.level = static_cast<std::size_t>(options.level);
    data.geometry = simulatedGeometry(options, data.grid);
    checkTomographySize(data.geometry, data.grid, data.C.materials());
    measurePhantom(data, options.phantom, pictures);
    throwIfCancelled(stop);

    Random random(static_cast<std::uint64_t>(options.seed));
    data.knownNoise = options.noise * maxAbs(data.w);
    addScaled(*data.knownNoise, random.normals(data.w.size()), data.w);
    data.description = {.title = fmt::format("Tomography, level {}", data.grid.level),
                        .notices = noticesOf(Notice::Kind::Reading, pictures.lines("notices")),
                        .lengthUnit = "px",
                        .isRandom = options.noise > 0};
    return data;
}

std::unique_ptr<Instance> buildSimulated(Options& inForce, const Dataset& pictures, const std::stop_token& stop) {
    return phantomOptions().settle(inForce, [&](PhantomOptions& options) {
        return makeTomography(simulateScan(options, pictures, stop), options, stop);
    });
}

}  // namespace

Family simulatedTomographyFamily() {
    return {"tomography",
            "Tomography",
            phantomOptions().parameters(),
            importPhantom,
            simulatedDefaults,
            buildSimulated,
            nullptr,
            false,
            upgradeTomography,
            {.giveErrorBars = true}};
}

}  // namespace ipmscope
