#pragma once

namespace ipmscope {

/// Such as "ipmscope 1.0.0+20261231T1410.g7200722": the release, then the time and the hash of the commit.
const char* programAndVersion();

}  // namespace ipmscope
