#pragma once

namespace ipmscope::os {

/// While it lives, this thread's results underflow to zero on x86, where some processors are a hundred times slower
/// on subnormal numbers.
class WithoutSubnormals {
public:
    WithoutSubnormals();
    ~WithoutSubnormals();
    WithoutSubnormals(const WithoutSubnormals&) = delete;
    WithoutSubnormals& operator=(const WithoutSubnormals&) = delete;

private:
    bool wasFlushing_;
};

}  // namespace ipmscope::os
