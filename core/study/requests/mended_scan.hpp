#pragma once

#include "core/study/requests/request.hpp"

namespace ipmscope {

/// A scan's request after --mend auto.
struct MendedScan {
    /// Without "mend", and with the remedies that were kept written out, so that nothing is ever mended twice.
    Request request;
    /// As that request reads its files.
    std::shared_ptr<const Dataset> data;
    std::vector<Remedy> remedies{};
};

using ScanReader = std::function<std::shared_ptr<const Dataset>(const Request&)>;

bool asksForMending(const Request& request);

/// Whether mending would take up this doubt, after those remedies.
bool isWorthTrying(const Doubt& doubt, const std::vector<Remedy>& tried);

/// Tries the remedies of the scan's doubts one at a time, and looks for doubts anew after each that it keeps. None
/// changes an option of `fixed`, or is tried if it is among the scan's remedies already. `read` serves those that
/// need the files again. Throws InputError if the scan is unusable as it is, or Cancelled.
MendedScan mendScan(MendedScan scan, const Options& fixed, const ScanReader& read,
                    const std::stop_token& stop = {});

}  // namespace ipmscope
