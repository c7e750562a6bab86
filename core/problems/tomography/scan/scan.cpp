#include "core/problems/tomography/scan/scan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/io/file.hpp"
#include "core/problems/tomography/doubts/doubts.hpp"
#include "core/problems/tomography/scan/extent.hpp"
#include "core/problems/tomography/scan/log_data.hpp"
#include "core/problems/tomography/scan/mending.hpp"
#include "core/problems/tomography/scan/rings.hpp"
#include "core/problems/tomography/scan/rotation_axis.hpp"
#include "core/problems/tomography/scan/scan_angles.hpp"
#include "core/problems/tomography/scan/scan_guess.hpp"
#include "core/problems/tomography/tomography_options.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

void takeDefaultsFromFiles(Options& options, const Dataset& scan) {
    for (const char* name : {"bin-size", "source-origin", "source-detector", "axis-offset"}) {
        if (scan.has(name)) options.setDefault(name, scan.number(name));
    }
    if (scan.has("slice")) options.setDefault("slice", static_cast<std::int64_t>(scan.number("slice")));
    for (const char* name : {"layout", "data", "axes"}) {
        if (scan.has(name)) options.setDefault(name, join(scan.lines(name), ""));
    }
    options.setDefaults({{"bin-size", 1.0}, {"axis-offset", "auto"}, {"include-stop", false}});
    if (scan.has("white1") || options.has("white")) options.setDefault("data", "counts");
}

void settleLayout(Options& options, const Dataset& scan) {
    const Array& sinogram = scan.array("sinogram1");
    if (scan.has("sinogram2") && scan.array("sinogram2").shape != sinogram.shape) {
        throw InputError(fmt::format("the two sinograms differ in shape: {} and {}", shapeText(sinogram.shape),
                                     shapeText(scan.array("sinogram2").shape)),
                         "sinogram");
    }
    if (!usesAngleList(options, scan)) {
        options.setDefault("layout", "angles-first");
        return;
    }
    const std::size_t count = scan.array("angles").values.size();
    options.setDefault(
        "layout", count != sinogram.shape[0] && count == sinogram.shape[1] ? "detectors-first" : "angles-first");
    if (count == sinogram.shape[options.is("layout", "angles-first") ? 0 : 1]) return;
    const bool fitsOther = std::ranges::count(sinogram.shape, count) > 0;
    throw InputError(
        fmt::format("there are {} angles, but the sinogram is {}{}{}", count, shapeText(sinogram.shape),
                    fitsOther ? " and --layout is " + options.text("layout") : ", so they fit neither axis",
                    asAfterword(scan.lines("notices"))),
        fitsOther ? "layout" : "angle-file");
}

/// Takes an imported scan to the data of a problem, a step at a time.
class ScanPreparation {
public:
    ScanPreparation(Options& options, const Dataset& scan, std::optional<double> contrastOfVolume)
        : options_(options), scan_(scan), contrastOfVolume_(contrastOfVolume) {}

    TomographyData prepare() {
        notices_ = scan_.lines("notices");
        takeDefaultsFromFiles(options_, scan_);
        settleLayout(options_, scan_);
        const std::vector<std::size_t>& shape = scan_.array("sinogram1").shape;
        const std::size_t angleAxis = options_.is("layout", "angles-first") ? 0 : 1;
        geometry_ = {settleAngles(options_, scan_, shape.at(angleAxis), data_.description), shape.at(1 - angleAxis),
                     options_.real("bin-size"), 0, fanOf(options_)};
        isMissing_.resize(geometry_.rays());
        energies_.push_back(logDataOf("1"));
        if (scan_.has("sinogram2")) energies_.push_back(logDataOf("2"));
        settleMaterials();
        dropViews();
        if (options_.is("air", "edges")) levelAir();
        settleAxis();
        if (options_.is("rings", "remove")) {
            for (Vector& w : energies_) removeRings(w, geometry_.bins, geometry_.axisIndex());
        }
        addDoubts();
        settleGrid();
        thinOut();
        checkTomographySize(geometry_, data_.grid, data_.C.materials());
        describe();
        return std::move(data_);
    }

private:
    void settleDataKind(const Array& readings) {
        if (const auto kind =
                options_.has("data") ? std::nullopt : recogniseDataKind(readings, scan_.has("from-detector"))) {
            options_.set("data", *kind);
            notices_.push_back(fmt::format(
                "The sinogram is bright at the detector's ends, so it is taken as {}; --data says otherwise.",
                *kind));
        }
        options_.setDefault("data", "log");
        const auto guess = guessDataKind(readings);
        if (!guess || guess == "log" || !options_.is("data", "log") || scan_.has("data") || !energies_.empty())
            return;
        doubts_.push_back(
            {fmt::format(
                 "The sinogram is read as log data, but is highest at the detector's ends, so it looks like {0}. "
                 "Try --data {0}.",
                 *guess),
             {{"data", *guess}}});
    }

    Vector logDataOf(const std::string& energy) {
        const Array& stored = scan_.array("sinogram" + energy);
        const Array readings = options_.is("layout", "angles-first") ? stored : stored.transposed();
        for (std::size_t ray = 0; ray < isMissing_.size(); ++ray)
            isMissing_[ray] = isMissing_[ray] || !std::isfinite(readings.values[ray]);
        Readings filled{withGapsFilled(readings), {}, {}};
        if (scan_.has("white" + energy)) filled.white = scan_.array("white" + energy).values;
        if (scan_.has("dark" + energy)) filled.dark = scan_.array("dark" + energy).values;
        if (options_.has("white")) filled.white.assign(geometry_.bins, options_.real("white"));
        settleDataKind(filled.values);
        Vector w = logData(std::move(filled), options_.text("data"), notices_);
        for (std::size_t ray = 0; ray < isMissing_.size(); ++ray)
            isMissing_[ray] = isMissing_[ray] || !std::isfinite(w[ray]);
        return w;
    }

    void settleMaterials() {
        data_.materialNames = {"Attenuation"};
        if (energies_.size() == 1) return;
        if (!options_.has("attenuation"))
            notices_.emplace_back("Without --attenuation, the materials are taken to be PVC and iodine.");
        options_.setDefault("attenuation", paperAttenuation);
        data_.C = Attenuation(options_);
        data_.materialNames = {"Material 1", "Material 2"};
    }

    /// Those that the user names, and those without a reading.
    void dropViews() {
        const std::size_t count = geometry_.angles.size();
        const std::size_t bins = geometry_.bins;
        if (options_.has("drop-views")) dropped_ = parseViews(options_.text("drop-views"), count);
        std::set<std::size_t> empty;
        for (std::size_t view = 0; view < count; ++view) {
            const auto first = isMissing_.begin() + static_cast<std::ptrdiff_t>(view * bins);
            if (dropped_.contains(view)) continue;
            if (std::count(first, first + static_cast<std::ptrdiff_t>(bins), false) == 0) {
                empty.insert(view);
            } else {
                views_.push_back(view);
            }
        }
        if (empty.size() > views_.size())
            throw InputError(
                fmt::format("{} of the {} views have no finite or no positive reading; is --data right?",
                            empty.size(), count),
                "data");
        if (views_.size() < 2) throw InputError("--drop-views leaves fewer than two views", "drop-views");
        if (!empty.empty())
            notices_.push_back("Views without a finite or positive reading are left out: " + viewsText(empty) +
                               ".");
        keepViews(views_);
        if (const auto missing = std::ranges::count(isMissing_, true); missing > 0)
            notices_.push_back(
                fmt::format("Readings that are NaN or infinite are left out of the fit ({} of them).", missing));
    }

    /// By their present places.
    void keepViews(const std::vector<std::size_t>& places) {
        const auto keep = [&](auto& values, std::size_t width) {
            for (std::size_t k = 0; k < places.size() * width; ++k)
                values[k] = values[places[k / width] * width + k % width];
            values.resize(places.size() * width);
        };
        keep(geometry_.angles, 1);
        keep(isMissing_, geometry_.bins);
        for (Vector& w : energies_) keep(w, geometry_.bins);
    }

    void levelAir() {
        for (Vector& w : energies_) {
            const std::size_t covered = subtractAir(w, geometry_.bins, contrastOfVolume_.value_or(0));
            if (covered > 0 && &w == energies_.data())
                notices_.push_back(fmt::format("--air edges found no air at the detector's ends in {} of {} views.",
                                               covered, views_.size()));
        }
    }

    void settleAxis() {
        if (options_.is("axis-offset", "auto")) {
            const AxisEstimate axis = findRotationAxis(energies_.front(), geometry_);
            geometry_.axisOffset = std::round(100 * axis.offset) / 100 + 0.0;
            options_.set("axis-offset", geometry_.axisOffset);
            notices_.push_back(
                fmt::format("The rotation axis {} column {:.2f}, counted from 0: an offset of {:.2f} bins.",
                            axis.trustworthy ? "was found at" : "is taken to be at", geometry_.axisIndex(),
                            geometry_.axisOffset));
            isAxisInDoubt_ = !axis.trustworthy;
        }
        geometry_.axisOffset = options_.real("axis-offset");
    }

    void addDoubts() {
        if (scan_.has("likelier-axes")) {
            const std::string axes = scan_.lines("likelier-axes").front();
            doubts_.push_back(
                {"This slice of the array looks like no sinogram, and one along other axes does. Try --axes " +
                     axes + ".",
                 {{"axes", axes}}});
        }
        // With the wrong unit, axes or kind of data, all else would seem wrong too.
        if (!doubts_.empty()) return;
        const ScanAsRead read{energies_.front(), geometry_, views_, dropped_, options_, scan_};
        doubts_ = contrastOfVolume_ ? doubtsAboutSlice(read, *contrastOfVolume_) : doubtsAbout(read);
        // A wrong reading, or a blank view, may be all that misleads the search.
        const auto misleads = [](const Doubt& doubt) {
            return doubt.remedy != Options() && !doubt.remedy.has("air") && !doubt.remedy.has("rings");
        };
        if (isAxisInDoubt_ && std::ranges::none_of(doubts_, misleads))
            doubts_.push_back(
                {"This scan says little about its rotation axis: its arc is short, or its opposite views do not "
                 "match. Check the image, or give --axis-offset."});
    }

    void settleGrid() {
        const double detectorWidth =
            static_cast<double>(geometry_.bins) * geometry_.binSize / geometry_.magnification();
        const double level = options_.real("level");
        const Extent extent(energies_.front(), geometry_);
        // The grid's corners must stay clear of a fan's source.
        constexpr double mostOfSourceDistance = 1.35;
        double width = 2 * extent.radius;
        if (geometry_.fan) width = std::min(width, mostOfSourceDistance * geometry_.fan->sourceOrigin);
        if (!options_.has("pixel-size")) {
            // The object's radius has a margin, which is no reason to grow.
            constexpr double leastGrowth = 1.06;
            const bool grows = width > leastGrowth * detectorWidth;
            options_.set("pixel-size", (grows ? width : detectorWidth) / level);
            if (grows) {
                notices_.push_back(fmt::format(
                    "The object {}, so the image is {:.2f} times as wide as the detector; --pixel-size sets that.",
                    extent.isTruncated ? "is wider than the detector" : "reaches far from the axis",
                    width / detectorWidth));
            }
        }
        data_.grid = {static_cast<std::size_t>(level), options_.real("pixel-size")};
        if (extent.isTruncated || data_.grid.width() > 1.05 * detectorWidth) data_.seenRadius = extent.seenRadius;
        // The corners hold a little more than the sides.
        constexpr double mostOverhang = 1.25;
        if (width > mostOverhang * data_.grid.width() && extent.contrast > contrastOfVolume_.value_or(0) / 10) {
            const double fitting = *parseNumber(fmt::format("{:.3g}", width / level));
            doubts_.push_back(
                {fmt::format("The object is about {:.1f} times as wide as the image, so what lies outside is "
                             "drawn into it. Try --pixel-size {}.",
                             width / data_.grid.width(), fitting),
                 {{"pixel-size", fitting}}});
        }
        doubtLevel();
    }

    void doubtLevel() {
        const double level = options_.real("level");
        const double binAtAxis = geometry_.binSize / geometry_.magnification();
        // Finer pixels than half a bin fall between the rays, and show a pattern that is not in the object.
        const double binsAcross = data_.grid.width() / (binAtAxis * options_.real("binning"));
        constexpr int leastLevel = 16;
        if (const int enough = std::max(leastLevel, static_cast<int>(std::min(binsAcross, level)));
            level >= 2 * enough) {
            doubts_.push_back(
                {fmt::format("The level is {}, but only {:.0f} bins lie across the image, so its finest patterns "
                             "are not the object's. Try --level {}.",
                             level, binsAcross, enough),
                 {{"level", enough}}});
        }
    }

    /// Keeps the views 0, `every`, 2·`every` and so on, and averages the bins in groups of `binning`.
    void thinOut() {
        const auto binning = static_cast<std::size_t>(options_.integer("binning"));
        std::vector<std::size_t> places;
        for (std::size_t k = 0; k < views_.size(); ++k) {
            if (views_[k] % static_cast<std::size_t>(options_.integer("every")) == 0) places.push_back(k);
        }
        if (places.empty()) throw InputError("--every leaves only views that are dropped", "every");
        keepViews(places);
        const std::size_t fullBins = geometry_.bins;
        if (fullBins / binning < 2)
            throw InputError(fmt::format("--binning is {}, but there are only {} bins", binning, fullBins),
                             "binning");
        geometry_ = geometry_.binned(binning);

        data_.w.resize(energies_.size() * geometry_.rays());
        for (std::size_t ray = 0; ray < geometry_.rays(); ++ray) {
            const std::size_t first = ray / geometry_.bins * fullBins + ray % geometry_.bins * binning;
            bool isMeasured = false;
            for (std::size_t at = first; at < first + binning; ++at) {
                isMeasured = isMeasured || !isMissing_[at];
                for (std::size_t e = 0; e < energies_.size(); ++e)
                    data_.w[e * geometry_.rays() + ray] += energies_[e][at] / static_cast<double>(binning);
            }
            if (!isMeasured) data_.missingRays.push_back(ray);
        }
        for (const std::size_t place : places) data_.views.push_back(views_[place]);
    }

    void describe() {
        std::string source = options_.texts(options_.has("file") ? "file" : "sinogram").front();
        while (source.size() > 1 && source.ends_with('/')) source.pop_back();
        Description& description = data_.description;
        description.title = fmt::format("{}, level {}", fileName(source), data_.grid.level);
        description.lengthUnit = join(scan_.lines("length-unit"), "");
        if (description.lengthUnit.empty())
            description.lengthUnit = options_.real("bin-size") == 1 ? "bins" : "units";
    }

    Options& options_;
    const Dataset& scan_;
    std::optional<double> contrastOfVolume_;
    TomographyData data_;
    Geometry& geometry_ = data_.geometry;
    std::vector<std::string>& notices_ = data_.description.notices;
    std::vector<Doubt>& doubts_ = data_.description.doubts;

    /// The log data, and for each ray whether any energy lacks it.
    std::vector<Vector> energies_;
    std::vector<bool> isMissing_;
    /// By their numbers in the file.
    std::vector<std::size_t> views_;
    std::set<std::size_t> dropped_;
    bool isAxisInDoubt_ = false;
};

}  // namespace

TomographyData prepareScan(Options& options, const Dataset& scan) {
    return ScanPreparation(options, scan, std::nullopt).prepare();
}

TomographyData prepareSlice(Options& options, const Dataset& scan, double contrast) {
    return ScanPreparation(options, scan, contrast).prepare();
}

}  // namespace ipmscope
