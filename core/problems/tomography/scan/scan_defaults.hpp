#pragma once

#include "core/problems/notice.hpp"
#include "core/problems/tomography/scan/scan_options.hpp"

/// What a scan's files say about the options that the user has not given.
namespace ipmscope {

void takeDefaultsFromFiles(ScanOptions& options, const Dataset& scan);

/// Throws InputError if the angles fit no layout, or the two energies differ in shape.
void settleLayout(ScanOptions& options, const Dataset& scan);

/// The files' unit holds only while one of their lengths does; the user's own may be in any.
std::string lengthUnitOf(const ScanOptions& options, const Dataset& scan);
/// Where the user's unit takes the place of one in which the bin size is still given.
std::optional<Notice> noticeOnLengthUnit(const ScanOptions& options, const Dataset& scan);

}  // namespace ipmscope
