#pragma once

namespace ipmscope {

/// A checksum of the library's sources, its compiler and its flags. cmake/BuildIdentity.cmake defines it.
const char* buildIdentity();

}  // namespace ipmscope
