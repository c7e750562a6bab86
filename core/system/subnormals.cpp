#include "core/system/subnormals.hpp"

#if defined(__SSE__) || defined(_M_X64)
#include <xmmintrin.h>
#endif

namespace ipmscope::os {
namespace {

/// Returns the mode before.
bool exchangeFlushing(bool isOn) {
#if defined(__SSE__) || defined(_M_X64)
    const bool wasOn = _MM_GET_FLUSH_ZERO_MODE() == _MM_FLUSH_ZERO_ON;
    _MM_SET_FLUSH_ZERO_MODE(isOn ? _MM_FLUSH_ZERO_ON : _MM_FLUSH_ZERO_OFF);
    return wasOn;
#else
    return isOn;
#endif
}

}  // namespace

WithoutSubnormals::WithoutSubnormals() : wasFlushing_(exchangeFlushing(true)) {}

WithoutSubnormals::~WithoutSubnormals() {
    exchangeFlushing(wasFlushing_);
}

}  // namespace ipmscope::os
