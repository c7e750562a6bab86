#include "core/study/volumes/volume_solver.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/ipm/solver.hpp"
#include "core/problems/tomography/import/scan_import.hpp"
#include "core/problems/tomography/penalties/penalty.hpp"
#include "core/problems/tomography/scan/extent.hpp"
#include "core/problems/tomography/scan/scan.hpp"
#include "core/support/stop_scope.hpp"

namespace ipmscope {
namespace {

/// The middles of so many equal parts of the range.
std::vector<std::size_t> spreadOver(const SliceRange& range, std::size_t parts) {
    std::vector<std::size_t> slices(std::min(parts, range.count()));
    for (std::size_t k = 0; k < slices.size(); ++k)
        slices[k] = range.first + (2 * k + 1) * range.count() / (2 * slices.size());
    return slices;
}

std::string nameOfVolume(Request request, const std::string& source, const std::vector<FileStamp>& stamps) {
    request.options.erase("threads");
    std::string identity = commandLine(request);
    for (const FileStamp& stamp : stamps) {
        // A folder's own time changes when the volume is written into it.
        if (!FrameFolder::isOne(stamp.path)) identity += fmt::format(" {} {}", stamp.size, stamp.writtenAt);
    }
    constexpr std::size_t longestStem = 40;
    std::string stem = source.substr(0, std::min(source.find_first_of(".,", 1), longestStem));
    std::ranges::replace_if(
        stem, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
    return fmt::format("{}-{:08x}", stem,
                       crc32_z(0, reinterpret_cast<const Bytef*>(identity.data()), identity.size()));
}

}  // namespace

VolumeSolver::VolumeSolver(const Request& request, const std::string& slices, const std::stop_token& stop)
    : volume_{request.validated()}, options_(volume_.request.options) {
    if (request.family != "scan") throw InputError("--slices is for a measured scan", "slices");
    addFallbacks(findFamily("scan")->parameters, options_);
    std::vector<FileStamp> stamps = stampsOf(request);
    {
        const ReadLog log(stamps);
        read(std::nullopt);
    }
    volume_.range = SliceRange::parse(slices, files_.slices);
    settle(probe(stop), stop);
    describe(stamps);
}

Dataset VolumeSolver::read(std::optional<std::size_t> slice) {
    Options options = options_;
    if (slice) options.set("slice", static_cast<std::int64_t>(*slice));
    return importSlice(files_, options);
}

bool VolumeSolver::isGeometryGiven() const {
    return options_.has("pixel-size") && options_.has("axis-offset") && !options_.is("axis-offset", "auto");
}

VolumeSolver::Probe VolumeSolver::probeAt(std::size_t slice, const Dataset& scan) const {
    Options own = options_;
    const TomographyData data = prepareSlice(own, scan, 0);
    const DetectorEnds ends(ConstSpan(data.w).first(data.geometry.rays()), data.geometry.bins);
    // A bad bin or a faint film stands out by a few times the noise too.
    constexpr double leastAboveNoise = 3;
    return {slice, ends.contrast, own.real("axis-offset"), own.real("pixel-size"),
            ends.contrast > leastAboveNoise * ends.noise};
}

std::vector<VolumeSolver::Probe> VolumeSolver::probe(const std::stop_token& stop) {
    // A few slices; if they are all empty or dead, more of them, and at last some outside the range.
    constexpr std::size_t few = 5;
    constexpr std::size_t many = 40;
    std::vector rounds{spreadOver(volume_.range, few), spreadOver(volume_.range, many),
                       spreadOver({0, files_.slices}, few)};
    if (options_.has("slice")) rounds = {{static_cast<std::size_t>(options_.integer("slice"))}};
    std::vector<Probe> probes;
    std::exception_ptr failure;
    std::set<std::size_t> tried;
    for (const std::vector<std::size_t>& round : rounds) {
        for (const std::size_t slice : round) {
            throwIfCancelled(stop);
            if (!tried.insert(slice).second) continue;
            const Dataset scan = read(slice);
            try {
                probes.push_back(probeAt(slice, scan));
            } catch (const InputError&) {
                failure = std::current_exception();
            }
        }
        if (std::ranges::any_of(probes, &Probe::showsObject) || (!probes.empty() && isGeometryGiven())) break;
    }
    if (probes.empty()) std::rethrow_exception(failure);
    return probes;
}

void VolumeSolver::settle(std::vector<Probe> probes, const std::stop_token& stop) {
    // Slices that hold next to nothing have no say.
    constexpr double leastShare = 0.3;
    volume_.contrast = std::ranges::max(probes, {}, &Probe::contrast).contrast;
    std::erase_if(probes, [&](const Probe& each) { return each.contrast < leastShare * volume_.contrast; });
    std::ranges::stable_sort(probes, {}, &Probe::axisOffset);
    const Probe& middle = probes[(probes.size() - 1) / 2];
    const Probe widest = std::ranges::max(probes, {}, &Probe::pixelSize);

    Request request = volume_.requestOf(middle.slice);
    if (widest.pixelSize > middle.pixelSize) request.options.set("pixel-size", widest.pixelSize);
    reference_ = prepare(request, std::make_shared<Dataset>(read(middle.slice)), stop);
    volume_.inForce = reference_->setup.inForce;
    volume_.description = reference_->setup.description;
    volume_.request.options.erase("slice");
    for (const char* name : {"data", "axis-offset", "pixel-size", "rho", "eta", "weight"}) {
        if (volume_.inForce.has(name)) volume_.request.options.set(name, volume_.inForce.at(name));
    }

    if (!isGeometryGiven()) {
        volume_.description.notices.push_back(fmt::format(
            "All slices take the axis of slice {} and the pixel size of slice {}; --slice names one for both.",
            middle.slice, widest.pixelSize > middle.pixelSize ? widest.slice : middle.slice));
    }
    if (volume_.inForce.has("weight") && (!options_.has("weight") || options_.is("weight", "auto"))) {
        volume_.description.notices.push_back(
            fmt::format("All slices take the weight of slice {}, which is {:.3g}.", middle.slice,
                        volume_.inForce.real("weight")));
    }
    constexpr double mostAxisSpread = 2;
    if (const double spread = probes.back().axisOffset - probes.front().axisOffset; spread > mostAxisSpread) {
        volume_.description.doubts.push_back(
            {fmt::format("The axis of slice {} lies {:.1f} bins from that of slice {}, so it may be tilted. Try "
                         "narrower ranges of --slices.",
                         probes.back().slice, spread, probes.front().slice)});
    }
}

void VolumeSolver::describe(const std::vector<FileStamp>& stamps) {
    const Options& inForce = volume_.inForce;
    Description& description = volume_.description;
    const bool isFan = inForce.has("source-origin");
    if (isFan && volume_.range.count() > 1)
        description.notices.emplace_back(
            "Each slice is taken as a flat fan. In a cone beam, that holds only near the middle row.");
    // No format gives the detector's rows a height, so they are taken to be as high as a bin is wide.
    const double spacing =
        inForce.real("bin-size") * (isFan ? inForce.real("source-origin") / inForce.real("source-detector") : 1);
    volume_.layout = {volume_.range.count(),
                      reference_->setup.data->has("sinogram2") ? 2U : 1U,
                      static_cast<std::size_t>(inForce.integer("level")),
                      {inForce.real("pixel-size"), description.lengthUnit, spacing, volume_.range.first}};
    const Instance& instance = reference_->instance();
    volume_.seenRadius = instance.layOut({}, instance.program().c).front().seenRadius;
    volume_.name = nameOfVolume(volume_.request, description.title, stamps);
    for (const FileStamp& stamp : stamps) volume_.inputs.push_back(stamp.path);
}

SliceResult VolumeSolver::solveSlice(std::size_t slice, Array& image, const std::stop_token& stop) {
    const Dataset scan = read(slice);
    Options own = reference_->problem->inForce();
    std::unique_ptr<Instance> problem;
    try {
        problem = makeTomography(prepareSlice(own, scan, volume_.contrast), own, stop);
    } catch (const InputError& error) {
        return {slice, {{Status::NumericalError, error.what()}, {}}};
    }
    problem->prepareFor(reference_->settings, stop);
    const Result result = solve(*problem, reference_->settings, {.stop = stop});
    if (result.summary.verdict.status == Status::Cancelled) throw Cancelled();
    image = problem->solution(result.point.x);
    const Description description = problem->describe();
    return {slice,
            result.summary,
            problem->misfit(result.point.x),
            std::sqrt(2 * problem->program().constant),
            description.notices,
            description.doubts};
}

void VolumeSolver::run(const SliceStore* store, const Progress& progress, const std::stop_token& stop) {
    files_.readAheadTo(volume_.range.end);
    const StopScope scope(stop);
    for (std::size_t slice = volume_.range.first; slice < volume_.range.end && !stop.stop_requested(); ++slice) {
        if (volume_.results.contains(slice)) continue;
        Array image;
        try {
            const SliceResult result = solveSlice(slice, image, stop);
            if (store != nullptr) store->keep(result, image);
            progress(volume_.results[slice] = result, image);
        } catch (const Cancelled&) {
            return;
        }
    }
}

}  // namespace ipmscope
