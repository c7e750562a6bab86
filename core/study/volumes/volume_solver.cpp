#include "core/study/volumes/volume_solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/ipm/solver.hpp"
#include "core/problems/tomography/frames/cone_beam.hpp"
#include "core/problems/tomography/import/scan_import.hpp"
#include "core/problems/tomography/penalties/penalty.hpp"
#include "core/problems/tomography/scan/extent.hpp"
#include "core/problems/tomography/scan/scan.hpp"
#include "core/study/jobs/job_store.hpp"
#include "core/study/requests/mended_scan.hpp"
#include "core/support/stop_scope.hpp"

namespace ipmscope {
namespace {

/// Slices with less than this share of the highest contrast have no say.
constexpr double leastShare = 0.3;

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
        if (stamp.isThere && !FrameFolder::isOne(stamp.path))
            identity += fmt::format(" {} {}", stamp.size, stamp.writtenAt);
    }
    return planName(source.substr(0, source.find_first_of(".,", 1)),
                    checksumOf(std::as_bytes(std::span(identity))));
}

}  // namespace

VolumeSolver::VolumeSolver(const Request& request, const std::string& slices, const std::stop_token& stop)
    : volume_{request.validated()}, options_(volume_.request.options) {
    if (!request.can().importScan) throw InputError("--slices is for a measured scan", "slices");
    addFallbacks(scanOptions().parameters(), options_);
    stamps_ = stampsOf(request);
    {
        const ReadLog log(stamps_);
        read(std::nullopt);
    }
    volume_.range = SliceRange::parse(slices, files_.slices);
    const std::vector<Remedy> remedies = asksForMending(request) ? mend(slices, stop) : std::vector<Remedy>();
    settle(probe(stop), stop);
    volume_.description.remedies = remedies;
    describe();
    files_.readAheadTo(volume_.range.end);
}

Dataset VolumeSolver::read(std::optional<std::size_t> slice) {
    Options options = options_;
    if (slice) options.set("slice", static_cast<std::int64_t>(*slice));
    return importSlice(files_, options);
}

std::vector<Remedy> VolumeSolver::mend(const std::string& slices, const std::stop_token& stop) {
    const Options given = volume_.request.options;
    const ScanReader reader = [&](const Request& request) {
        return std::make_shared<Dataset>(importSlice(files_, request.options));
    };
    // Metal or zingers may spoil only some slices. The fullest tells most about the rest.
    std::vector<Probe> probes = probe(stop);
    std::ranges::stable_sort(probes, std::greater(), &Probe::contrast);
    std::vector<Remedy> remedies;
    for (const Probe& each : probes) {
        if (each.contrast < leastShare * probes.front().contrast || each.slice >= files_.slices) continue;
        const Request request = volume_.requestOf(each.slice);
        MendedScan mended = mendScan({request, reader(request), remedies}, given, reader, stop);
        remedies = std::move(mended.remedies);
        volume_.request = std::move(mended.request);
        if (!given.has("slice")) volume_.request.options.erase("slice");
        options_ = volume_.request.options;
        addFallbacks(scanOptions().parameters(), options_);
        // Other axes have other slices.
        read(std::nullopt);
    }
    volume_.range = SliceRange::parse(slices, files_.slices);
    return remedies;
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
            } catch (const InputError& error) {
                if (error.fault().isPassing()) throw;
                failure = std::current_exception();
            }
        }
        if (std::ranges::any_of(probes, &Probe::showsObject) || (!probes.empty() && isGeometryGiven())) break;
    }
    if (probes.empty()) std::rethrow_exception(failure);
    return probes;
}

void VolumeSolver::settle(std::vector<Probe> probes, const std::stop_token& stop) {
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
    for (const Parameter& parameter : scanOptions().parameters()) {
        if (parameter.sharedBySlices && volume_.inForce.has(parameter.name))
            volume_.request.options.set(parameter.name, volume_.inForce.at(parameter.name));
    }
    if (!isGeometryGiven()) {
        volume_.description.notices.push_back(
            {Notice::Kind::SharedGeometry,
             fmt::format(
                 "All slices take the axis of slice {} and the pixel size of slice {}; --slice names one for both.",
                 middle.slice, widest.pixelSize > middle.pixelSize ? widest.slice : middle.slice),
             {{"slice", static_cast<std::int64_t>(middle.slice)}}});
    }
    if (volume_.inForce.has("weight") && (!options_.has("weight") || options_.is("weight", "auto"))) {
        volume_.description.notices.push_back(
            {Notice::Kind::SharedWeight,
             fmt::format("All slices take the weight of slice {}, which is {:.3g}.", middle.slice,
                         volume_.inForce.real("weight")),
             {{"weight", volume_.inForce.real("weight")}}});
    }
    constexpr double mostAxisSpread = 2;
    const bool isLeanKnown =
        std::ranges::count(volume_.description.doubts, Doubt::Kind::TiltedAxis, &Doubt::kind) > 0;
    if (const double spread = probes.back().axisOffset - probes.front().axisOffset;
        spread > mostAxisSpread && !isLeanKnown) {
        volume_.description.doubts.emplace_back(
            Doubt::Kind::TiltedAxis,
            fmt::format("The axis of slice {} lies {:.1f} bins from that of slice {}, so it may be tilted. Try "
                        "--axis-tilt with its degrees, or narrower ranges of --slices.",
                        probes.back().slice, spread, probes.front().slice));
    }
}

void VolumeSolver::describe() {
    const Options& inForce = volume_.inForce;
    Description& description = volume_.description;
    const bool isFan = inForce.has("source-origin");
    if (isFan) {
        // The slice that settled the geometry may have said this of itself.
        std::erase_if(description.notices,
                      [](const Notice& notice) { return notice.kind == Notice::Kind::ConeBeam; });
        const ScanOptions settled = scanOptions().read(inForce);
        const std::size_t bins = reference_->setup.data->array("sinogram1").shape[settled.hasAnglesFirst() ? 1 : 0];
        const ConeRows rows({{}, bins, *settled.binSize, 0, fanOf(settled)}, static_cast<double>(files_.slices));
        if (const auto notice = rows.noticeFor(static_cast<double>(volume_.range.first),
                                               static_cast<double>(volume_.range.end - 1)))
            description.notices.push_back(*notice);
    }
    // No format gives the detector's rows a height, so they are taken to be as high as a bin is wide.
    const double spacing =
        inForce.real("bin-size") * (isFan ? inForce.real("source-origin") / inForce.real("source-detector") : 1);
    volume_.layout = {volume_.range.count(),
                      reference_->setup.data->has("sinogram2") ? 2U : 1U,
                      static_cast<std::size_t>(inForce.integer("level")),
                      {inForce.real("pixel-size"), description.lengthUnit, spacing, volume_.range.first}};
    const Instance& instance = reference_->instance();
    volume_.seenRadius = instance.layOut({}, instance.program().c).front().seenRadius;
    volume_.name = nameOfVolume(volume_.request, description.title, stamps_);
    volume_.inputs = pathsOf(stamps_);
}

JobResult VolumeSolver::solveSlice(std::size_t slice, double contrast, Array& image, const std::stop_token& stop) {
    ReadLog::note(stamps_);
    const StopScope scope(stop);
    std::optional<Dataset> scan;
    Options own = reference_->problem->inForce();
    std::unique_ptr<Instance> problem;
    try {
        scan = read(slice);
        problem = makeTomography(prepareSlice(own, *scan, contrast), own, stop);
    } catch (const InputError& error) {
        // Other slices could be read, so this one may be read at another time.
        if (!scan || error.fault().isPassing()) throw InputError({Fault::Kind::System}, error.what());
        return {{{Status::NumericalError, error.what()}, {}}};
    }
    problem->prepareFor(reference_->settings, stop);
    const Result result = solve(*problem, reference_->settings, {.stop = stop});
    throwIfCancelled(stop);
    image = problem->solution(result.point.x);
    Description description = problem->describe();
    if (result.summary.verdict.status == Status::Optimal) {
        Remarks remarks = problem->remarksOn(result.point.x);
        // A volume may well have slices of air.
        std::erase_if(remarks.doubts, [](const Doubt& doubt) { return doubt.kind == Doubt::Kind::NoObject; });
        description.add(remarks);
    }
    return {.summary = result.summary,
            .misfit = problem->misfit(result.point.x),
            .dataNorm = problem->dataNorm(),
            .notices = description.notices,
            .doubts = description.doubts};
}

}  // namespace ipmscope
