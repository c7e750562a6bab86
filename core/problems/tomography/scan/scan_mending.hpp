#pragma once

#include "core/problems/tomography/scan/log_scan.hpp"
#include "core/problems/tomography/scan/scan_options.hpp"

/// The steps by which a scan's options mend it. Each tells in a notice what it did.
namespace ipmscope {

/// Fills them in from their surroundings, and marks them as missing.
void removeZingers(LogScan& scan, std::vector<Notice>& notices);

void levelAir(LogScan& scan, double leastContrast, std::vector<Notice>& notices);

/// For each energy, the shifts of its views; empty where the scan cannot tell.
std::vector<Vector> shiftsOf(const LogScan& scan, double leastContrast, std::vector<Notice>& notices);

/// Puts numbers in the place of `auto`. `steadied` gives an energy's log data with all other mends.
void settleHardening(ScanOptions& options, const LogScan& scan, const std::function<Vector(std::size_t)>& steadied,
                     std::vector<Notice>& notices);

/// The a of an energy, once that is settled.
double hardeningOf(const ScanOptions& options, std::size_t energy);

}  // namespace ipmscope
