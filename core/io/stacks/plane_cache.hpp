#pragma once

#include <functional>

#include "core/io/dataset.hpp"

namespace ipmscope {

/// Gives the planes of three-dimensional arrays one by one, but reads several at a time: a compressed frame has to
/// be unpacked whole for any of its rows.
class PlaneCache {
public:
    /// Reads so many planes from `first` on, as a three-dimensional array.
    using Read = std::function<Array(std::size_t first, std::size_t count)>;

    /// Until this is called, it reads only what it is asked for.
    void readAheadTo(std::size_t end) { end_ = end; }

    Array plane(const std::string& name, const std::vector<std::size_t>& shape, std::size_t axis, std::size_t index,
                const Read& read);

private:
    struct Block {
        std::size_t axis = 0;
        std::size_t first = 0;
        Array planes;
        /// The plane that was asked for last.
        std::size_t last = 0;
    };

    std::size_t end_ = 0;
    std::map<std::string, Block> blocks_;
};

}  // namespace ipmscope
