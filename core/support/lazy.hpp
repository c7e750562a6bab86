#pragma once

#include <mutex>
#include <optional>

namespace ipmscope {

/// A value that the first thread to need it makes, and all then share.
template <class Value>
class Lazy {
public:
    /// If `make` throws, the next call tries again.
    template <class Make>
    const Value& get(const Make& make) const {
        const std::scoped_lock lock(mutex_);
        if (!value_) value_.emplace(make());
        return *value_;
    }

private:
    mutable std::mutex mutex_;
    mutable std::optional<Value> value_;
};

}  // namespace ipmscope
