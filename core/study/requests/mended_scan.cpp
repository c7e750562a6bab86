#include "core/study/requests/mended_scan.hpp"

#include <algorithm>

#include "core/problems/tomography/doubts/trial.hpp"
#include "core/problems/tomography/scan/scan.hpp"

namespace ipmscope {
namespace {

TomographyData examine(const Request& request, const Dataset& data) {
    ScanOptions options = scanOptions().read(request.validated().options);
    // A remedy is judged on all the data that raised its doubt.
    options.every = options.binning = 1;
    return prepareScan(options, data);
}

/// The first option of the user's that the remedy would change. More views to drop leave theirs dropped, and
/// a range of angles had to be given, known or not.
std::optional<std::string> overruledBy(const Options& fixed, const Options& remedy) {
    for (const auto& [name, value] : remedy) {
        if (fixed.has(name) && name != "drop-views" && name != "angle-range") return name;
    }
    return std::nullopt;
}

class Mender {
public:
    Mender(MendedScan scan, const Options& fixed, const ScanReader& read)
        : scan_(std::move(scan)), fixed_(fixed), read_(read), present_(examine(scan_.request, *scan_.data)) {}

    MendedScan mend(const std::stop_token& stop) {
        // Two readings might propose each other for ever.
        constexpr int mostTrials = 16;
        for (int trial = 0; trial < mostTrials; ++trial) {
            throwIfCancelled(stop);
            const std::vector<Doubt>& doubts = present_.description.doubts;
            const auto next = std::ranges::find_if(
                doubts, [&](const Doubt& doubt) { return isWorthTrying(doubt, scan_.remedies); });
            if (next == doubts.end()) break;
            scan_.remedies.push_back(attempt(Doubt(*next)));
            if (scan_.remedies.back().outcome == Remedy::Outcome::Kept) forgetRejections();
        }
        return std::move(scan_);
    }

private:
    /// Those whose doubts remain get another try, since the flaw just mended may have spoiled their measure.
    void forgetRejections() {
        std::erase_if(scan_.remedies, [&](const Remedy& remedy) {
            return remedy.outcome == Remedy::Outcome::Rejected &&
                   std::ranges::count(present_.description.doubts, remedy.options, &Doubt::remedy) > 0;
        });
    }

    Remedy attempt(const Doubt& doubt) {
        if (const auto name = overruledBy(fixed_, doubt.remedy))
            return Remedy::unmeasured(doubt, Remedy::Outcome::NotTried, "the --" + *name + " that you gave stays");
        try {
            Request request = scan_.request.with(doubt.remedy);
            auto data = shareData(request, scan_.request) ? scan_.data : read_(request);
            TomographyData mended = examine(request, *data);
            Remedy remedy = judgeRemedy(doubt, present_, mended);
            if (remedy.outcome == Remedy::Outcome::Kept) {
                scan_.request = std::move(request);
                scan_.data = std::move(data);
                present_ = std::move(mended);
            }
            return remedy;
        } catch (const InputError& error) {
            // A shortage of memory says nothing about the remedy.
            if (error.fault().isPassing()) throw;
            return Remedy::unmeasured(doubt, Remedy::Outcome::Rejected, error.what());
        }
    }

    MendedScan scan_;
    const Options& fixed_;
    const ScanReader& read_;
    TomographyData present_;
};

}  // namespace

bool asksForMending(const Request& request) {
    return request.options.is("mend", "auto");
}

bool isWorthTrying(const Doubt& doubt, const std::vector<Remedy>& tried) {
    // The level and the attenuations are matters of the image, and no flaws of the scan.
    return doubt.remedy != Options() && doubt.kind != Doubt::Kind::Level && !doubt.remedy.has("attenuation") &&
           std::ranges::count(tried, doubt.remedy, &Remedy::options) == 0;
}

MendedScan mendScan(MendedScan scan, const Options& fixed, const ScanReader& read, const std::stop_token& stop) {
    scan.request.options.erase("mend");
    return Mender(std::move(scan), fixed, read).mend(stop);
}

}  // namespace ipmscope
