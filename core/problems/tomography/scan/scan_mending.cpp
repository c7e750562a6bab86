#include "core/problems/tomography/scan/scan_mending.hpp"

#include <fmt/format.h>

#include "core/problems/tomography/scan/alignment.hpp"
#include "core/problems/tomography/scan/hardening.hpp"
#include "core/problems/tomography/scan/mending.hpp"
#include "core/problems/tomography/scan/robust.hpp"
#include "core/problems/tomography/scan/zingers.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

const char* energyPhrase(const LogScan& scan, std::size_t energy) {
    if (scan.energies.size() == 1) return "";
    return energy == 0 ? " at the low energy" : " at the high energy";
}

const char* aimOf(HardeningEstimate::Basis basis) {
    using enum HardeningEstimate::Basis;
    if (basis == FlatMaterial) return "the commonest material is flattest";
    return basis == EqualTotals ? "the views' totals are most alike" : "the rays best fit the round outline";
}

}  // namespace

void removeZingers(LogScan& scan, std::vector<Notice>& notices) {
    std::int64_t count = 0;
    for (LogEnergy& energy : scan.energies) {
        for (const Zinger& zinger : findZingers(energy.w, scan.geometry)) {
            energy.w[zinger.ray] = zinger.expected;
            energy.exposure.isMissing[zinger.ray] = true;
            ++count;
        }
    }
    notices.push_back({Notice::Kind::Zingers,
                       count > 0 ? fmt::format("Zingers are left out of the fit ({} of them).", count)
                                 : "--zingers remove found none.",
                       {{"count", count}}});
}

void levelAir(LogScan& scan, double leastContrast, std::vector<Notice>& notices) {
    for (LogEnergy& energy : scan.energies) {
        const std::size_t covered = subtractAir(energy.w, scan.geometry.bins, leastContrast);
        if (covered > 0 && &energy == scan.energies.data())
            notices.push_back({Notice::Kind::NoAir,
                               fmt::format("--air edges found no air at the detector's ends in {} of {} views.",
                                           covered, scan.views.size()),
                               {{"count", static_cast<std::int64_t>(covered)}}});
    }
}

std::vector<Vector> shiftsOf(const LogScan& scan, double leastContrast, std::vector<Notice>& notices) {
    std::vector<Vector> all;
    for (const LogEnergy& energy : scan.energies) {
        const char* which = energyPhrase(scan, all.size());
        const Vector& shifts = all.emplace_back(
            findShifts(energy.w, scan.geometry, DetectorEnds(energy.w, scan.geometry.bins, leastContrast)));
        notices.push_back(
            {Notice::Kind::Alignment,
             shifts.empty()
                 ? fmt::format("--align auto found no shifts that steady the views{}, so they are not moved.",
                               which)
                 : fmt::format(
                       "The views{} were moved sideways by {:.2g} bins (root mean square), and {:.2g} at most.",
                       which, rootMeanSquare(shifts), maxAbs(shifts)),
             {{"shift", rootMeanSquare(shifts)}}});
    }
    if (all.size() < 2) return all;
    const auto steadied = [&](std::size_t e) {
        return shiftedViews(scan.energies[e].w, scan.geometry.bins, all[e]);
    };
    if (const double apart = axisApart(steadied(0), steadied(1), scan.geometry); apart != 0) {
        all[1].resize(scan.geometry.angles.size());
        for (double& shift : all[1]) shift += apart;
        notices.push_back(
            {Notice::Kind::Alignment,
             fmt::format("The high energy was moved by {:.2g} bins, onto the low one's axis.", -apart),
             {{"shift", apart}}});
    }
    return all;
}

void settleHardening(ScanOptions& options, const LogScan& scan, const std::function<Vector(std::size_t)>& steadied,
                     std::vector<Notice>& notices) {
    if (scan.energies.size() == 1 && options.hardeningHigh)
        throw InputError("--hardening-high is for a second --sinogram; give --hardening", "hardening-high");
    if (scan.energies.size() > 1 && !options.hardeningHigh) options.hardeningHigh = options.hardening;
    for (std::size_t energy = 0; energy < scan.energies.size(); ++energy) {
        std::optional<NumberOrAuto>& option = energy == 0 ? options.hardening : options.hardeningHigh;
        if (!option || !option->isAuto()) continue;
        const char* name = energy == 0 ? "hardening" : "hardening-high";
        const std::optional<HardeningEstimate> found = estimateHardening(steadied(energy), scan.geometry);
        option->number = found ? *parseNumber(fmt::format("{:.3g}", std::min(found->a, mostHardening))) : 0;
        notices.push_back(
            {Notice::Kind::Hardening,
             found ? fmt::format("The beam's hardening{} is taken as {}, with which {}.",
                                 energyPhrase(scan, energy), *option->number, aimOf(found->basis))
                   : fmt::format(
                         "This scan does not tell the beam's hardening{}, so it is not corrected. An estimate "
                         "needs a uniform material or an uneven outline, within the detector; give --{} a number.",
                         energyPhrase(scan, energy), name),
             {{name, *option->number}}});
    }
}

double hardeningOf(const ScanOptions& options, std::size_t energy) {
    const std::optional<NumberOrAuto>& option = energy == 0 ? options.hardening : options.hardeningHigh;
    return option ? option->number.value_or(0) : 0;
}

}  // namespace ipmscope
