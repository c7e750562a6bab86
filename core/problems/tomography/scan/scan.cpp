#include "core/problems/tomography/scan/scan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/file.hpp"
#include "core/problems/supplied_data.hpp"
#include "core/problems/tomography/doubts/doubts.hpp"
#include "core/problems/tomography/frames/frame_remarks.hpp"
#include "core/problems/tomography/scan/alignment.hpp"
#include "core/problems/tomography/scan/columns.hpp"
#include "core/problems/tomography/scan/hardening.hpp"
#include "core/problems/tomography/scan/mending.hpp"
#include "core/problems/tomography/scan/rings.hpp"
#include "core/problems/tomography/scan/rotation_axis.hpp"
#include "core/problems/tomography/scan/scan_angles.hpp"
#include "core/problems/tomography/scan/scan_defaults.hpp"
#include "core/problems/tomography/scan/scan_grid.hpp"
#include "core/problems/tomography/scan/scan_guess.hpp"
#include "core/problems/tomography/scan/scan_mending.hpp"

namespace ipmscope {
namespace {

/// Takes an imported scan to the data of a problem, a step at a time.
class ScanPreparation {
public:
    ScanPreparation(ScanOptions& options, const Dataset& scan, std::optional<double> contrastOfVolume)
        : options_(options), scan_(scan), contrastOfVolume_(contrastOfVolume) {}

    TomographyData prepare() {
        notices_ = noticesOf(Notice::Kind::Reading, scan_.lines("notices"));
        takeDefaultsFromFiles(options_, scan_);
        settleLayout(options_, scan_);
        const std::vector<std::size_t>& shape = scan_.array("sinogram1").shape;
        const std::size_t angleAxis = options_.hasAnglesFirst() ? 0 : 1;
        fileBins_ = shape.at(1 - angleAxis);
        columns_ = options_.crop ? Columns::parse(*options_.crop, fileBins_) : Columns{0, fileBins_};
        geometry_ = {settleAngles(options_, scan_, shape.at(angleAxis), data_.description), columns_.count(),
                     *options_.binSize, 0, fanOf(options_)};
        energies_.push_back(logDataOf("1"));
        if (scan_.has("sinogram2")) energies_.push_back(logDataOf("2"));
        settleMaterials();
        dropViews();
        mend();
        addDoubts();
        remarkOnFrames(options_, scan_, geometry_, data_.description);
        settleGrid(options_, energies_.front().w, geometry_, contrastOfVolume_.value_or(0), data_);
        thinOut();
        checkTomographySize(data_.geometry, data_.grid, data_.C.materials());
        describe();
        return std::move(data_);
    }

private:
    /// As the user named it. Energies count from 0.
    std::string sourceOf(std::size_t energy) const {
        std::vector<std::string> sources = options_.sinogram.value_or(std::vector<std::string>());
        if (options_.file) sources.insert(sources.begin(), *options_.file);
        if (std::string title = suppliedTitleOf(scan_); !title.empty()) return title;
        return sources.empty() ? "the scan" : sources[std::min(energy, sources.size() - 1)];
    }

    void settleDataKind(const Array& readings) {
        if (const auto kind =
                options_.data ? std::nullopt : recogniseDataKind(readings, scan_.has("from-detector"))) {
            options_.data = kind;
            notices_.push_back({Notice::Kind::DataKind,
                                fmt::format("The sinogram is bright at the detector's ends, so it is taken as {}; "
                                            "if that is wrong, give --data.",
                                            wordOf(*kind)),
                                {{"data", wordOf(*kind)}}});
        }
        if (!options_.data) options_.data = DataKind::Log;
        const auto guess = guessDataKind(readings);
        if (!guess || guess == DataKind::Log || options_.data != DataKind::Log || scan_.has("data") ||
            !energies_.empty())
            return;
        doubts_.push_back(
            {Doubt::Kind::DataKind,
             fmt::format(
                 "The sinogram is read as log data, but is highest at the detector's ends, so it looks like {}.",
                 wordOf(*guess)),
             {{"data", wordOf(*guess)}}});
    }

    LogEnergy logDataOf(const std::string& energy) {
        const Array& stored = scan_.array("sinogram" + energy);
        const Array readings = options_.hasAnglesFirst() ? columns_.of(stored) : columns_.of(stored.transposed());
        if (std::ranges::none_of(readings.values, [](double value) { return std::isfinite(value); }))
            throw InputError(
                sourceOf(energies_.size()) + ": the sinogram has no finite reading; all are NaN or infinite",
                options_.file && energies_.empty() ? "file" : "sinogram");
        Readings filled{withGapsFilled(readings), {}, {}};
        if (scan_.has("white" + energy)) filled.white = scan_.array("white" + energy).values;
        if (scan_.has("dark" + energy)) filled.dark = scan_.array("dark" + energy).values;
        for (Vector* field : {&filled.white, &filled.dark}) {
            if (field->size() == fileBins_) *field = columns_.of(*field, fileBins_);
        }
        if (options_.white) filled.white.assign(geometry_.bins, *options_.white);
        settleDataKind(filled.values);
        LogEnergy own;
        own.w = logData(std::move(filled), *options_.data, notices_, &own.exposure);
        for (std::size_t ray = 0; ray < own.w.size(); ++ray)
            own.exposure.isMissing.push_back(!std::isfinite(readings.values[ray]) || !std::isfinite(own.w[ray]));
        return own;
    }

    void settleMaterials() {
        data_.materialNames = {"Attenuation"};
        if (energies_.size() == 1) return;
        if (!options_.attenuation) {
            notices_.push_back(
                {Notice::Kind::Materials, "Without --attenuation, the materials are taken to be PVC and iodine."});
            options_.attenuation = paperAttenuation;
        }
        data_.C = Attenuation(*options_.attenuation);
        data_.materialNames = {"Material 1", "Material 2"};
    }

    /// Those that the user names, and those without a reading.
    void dropViews() {
        const std::size_t count = geometry_.angles.size();
        const std::size_t bins = geometry_.bins;
        if (options_.dropViews) dropped_ = parseViews(*options_.dropViews, count);
        std::set<std::size_t> empty;
        std::vector<std::size_t> kept;
        std::int64_t missing = 0;
        for (std::size_t view = 0; view < count; ++view) {
            log_.views.push_back(view);
            if (dropped_.contains(view)) continue;
            std::size_t lacks = 0;
            for (std::size_t ray = view * bins; ray < (view + 1) * bins; ++ray)
                lacks += log_.isMissing(ray) ? 1U : 0U;
            if (lacks == bins) {
                empty.insert(view);
            } else {
                kept.push_back(view);
                missing += static_cast<std::int64_t>(lacks);
            }
        }
        if (empty.size() > kept.size())
            throw InputError(
                fmt::format("{}{}: {} of the {} views have no finite or no positive reading; is --data right?",
                            sourceOf(0), energies_.size() > 1 ? " and " + sourceOf(1) : "", empty.size(), count),
                "data");
        if (kept.size() < 2) throw InputError("--drop-views leaves fewer than two views", "drop-views");
        if (!empty.empty())
            notices_.push_back(
                {Notice::Kind::EmptyViews,
                 "Views without a finite or positive reading are left out: " + viewsText(empty) + ".",
                 {{"views", viewsText(empty)}}});
        log_.keepViews(kept);
        if (missing > 0)
            notices_.push_back(
                {Notice::Kind::MissingReadings,
                 fmt::format("Readings that are NaN or infinite are left out of the fit ({} of them).", missing),
                 {{"count", missing}}});
    }

    /// The axis and the hardening are settled on copies, so that their numbers, given back, lead to the same data.
    void mend() {
        if (options_.zingers == Zingers::Remove) removeZingers(log_, notices_);
        log_.isOfCounts = options_.data == DataKind::Counts;
        log_.isWeighted = options_.weighting == Weighting::Counts;
        for (LogEnergy& energy : energies_) {
            if (log_.isOfCounts || log_.isWeighted) energy.estimateVariances();
        }
        const double leastContrast = contrastOfVolume_.value_or(0);
        if (options_.air == Air::Edges) levelAir(log_, leastContrast, notices_);
        shifts_.resize(energies_.size());
        if (options_.align == Align::Auto) shifts_ = shiftsOf(log_, leastContrast, notices_);
        settleAxisAndHardening();
        for (std::size_t e = 0; e < energies_.size(); ++e) {
            // Rings belong to the detector's bins, so they go before the views move.
            if (options_.rings == Rings::Remove) removeRings(energies_[e].w, geometry_.bins, geometry_.axisIndex());
            if (!shifts_[e].empty()) log_.shiftViews(e, shifts_[e]);
            if (const double a = hardeningOf(options_, e); a > 0) energies_[e].undoHardening(a);
        }
    }

    Vector steadied(std::size_t energy) const {
        Vector w = energies_[energy].w;
        if (options_.rings == Rings::Remove) removeRings(w, geometry_.bins, geometry_.axisIndex());
        return shiftedViews(w, geometry_.bins, shifts_[energy]);
    }

    void settleAxisAndHardening() {
        // The option counts from the middle of the whole detector, however that is cropped.
        const double croppedMiddle =
            (static_cast<double>(columns_.first + columns_.end) - static_cast<double>(fileBins_)) / 2;
        const bool isAuto = options_.axisOffset->isAuto();
        const auto placeAxis = [&] {
            if (isAuto) {
                const Vector w = shiftedViews(energies_.front().w, geometry_.bins, shifts_.front());
                const AxisEstimate axis =
                    findRotationAxis(withoutHardening(w, hardeningOf(options_, 0)), geometry_);
                options_.axisOffset->number = std::round(100 * (axis.offset + croppedMiddle)) / 100 + 0.0;
                isAxisInDoubt_ = !axis.trustworthy;
            }
            geometry_.axisOffset = *options_.axisOffset->number - croppedMiddle;
        };
        placeAxis();
        const double given = hardeningOf(options_, 0);
        settleHardening(
            options_, log_, [this](std::size_t energy) { return steadied(energy); }, notices_);
        // Hardening pulls the centre of mass aside.
        if (hardeningOf(options_, 0) != given) placeAxis();
        if (!isAuto) return;
        const double offset = *options_.axisOffset->number;
        notices_.push_back(
            {Notice::Kind::Axis,
             fmt::format("The rotation axis {} column {:.2f}, counted from 0: an offset of {:.2f} bins.",
                         isAxisInDoubt_ ? "is taken to be at" : "was found at",
                         static_cast<double>(fileBins_ - 1) / 2 + offset, offset),
             {{"axis-offset", offset}}});
    }

    void addDoubts() {
        if (scan_.has("likelier-axes")) {
            const std::string axes = scan_.lines("likelier-axes").front();
            doubts_.push_back(
                {Doubt::Kind::Axes,
                 "This slice of the array looks unlike a sinogram, but a slice along other axes looks like one.",
                 {{"axes", axes}}});
        }
        // With the wrong unit, axes or kind of data, all else would seem wrong too.
        if (!doubts_.empty()) return;
        const ScanAsRead read{energies_.front().w, geometry_,     log_.views, dropped_, options_, scan_,
                              energies_,           columns_.first};
        doubts_ = contrastOfVolume_ ? doubtsAboutSlice(read, *contrastOfVolume_) : doubtsAbout(read);
        // A wrong reading, or a blank view, may be all that misleads the search.
        const auto misleads = [](const Doubt& doubt) {
            using enum Doubt::Kind;
            return doubt.remedy != Options() && doubt.kind != AirLevel && doubt.kind != Rings &&
                   doubt.kind != StarvedRays && doubt.kind != Hardening;
        };
        if (isAxisInDoubt_ && std::ranges::none_of(doubts_, misleads))
            doubts_.emplace_back(Doubt::Kind::UnclearAxis,
                                 "This scan says little about its rotation axis: its arc is short, or its opposite "
                                 "views do not match. Check the image, or give --axis-offset.");
    }

    /// Keeps the views 0, `every`, 2·`every` and so on, and averages the bins in groups of `binning`.
    void thinOut() {
        const auto binning = static_cast<std::size_t>(options_.binning);
        std::vector<std::size_t> places;
        for (std::size_t k = 0; k < log_.views.size(); ++k) {
            if (log_.views[k] % static_cast<std::size_t>(options_.every) == 0) places.push_back(k);
        }
        if (places.empty()) throw InputError("--every leaves only views that are dropped", "every");
        log_.keepViews(places);
        if (geometry_.bins / binning < 2)
            throw InputError(fmt::format("--binning is {}, but there are only {} bins", binning, geometry_.bins),
                             "binning");
        log_.deliver(binning, data_);
    }

    void describe() {
        std::string source = sourceOf(0);
        while (source.size() > 1 && source.ends_with('/')) source.pop_back();
        Description& description = data_.description;
        description.title = fmt::format("{}, level {}", fileName(source), data_.grid.level);
        description.lengthUnit = lengthUnitOf(options_, scan_);
        if (const std::optional<Notice> notice = noticeOnLengthUnit(options_, scan_)) notices_.push_back(*notice);
    }

    ScanOptions& options_;
    const Dataset& scan_;
    std::optional<double> contrastOfVolume_;
    TomographyData data_;
    std::vector<Notice>& notices_ = data_.description.notices;
    std::vector<Doubt>& doubts_ = data_.description.doubts;

    std::size_t fileBins_ = 0;
    Columns columns_;
    LogScan log_;
    Geometry& geometry_ = log_.geometry;
    std::vector<LogEnergy>& energies_ = log_.energies;
    /// For each energy, those of its views, if any.
    std::vector<Vector> shifts_;
    std::set<std::size_t> dropped_;
    bool isAxisInDoubt_ = false;
};

}  // namespace

TomographyData prepareScan(ScanOptions& options, const Dataset& scan, std::optional<double> contrastOfVolume) {
    return ScanPreparation(options, scan, contrastOfVolume).prepare();
}

TomographyData prepareSlice(Options& inForce, const Dataset& scan, double contrast) {
    return scanOptions().settle(inForce,
                                [&](ScanOptions& options) { return prepareScan(options, scan, contrast); });
}

}  // namespace ipmscope
