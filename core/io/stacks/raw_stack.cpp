#include "core/io/stacks/raw_stack.hpp"

#include <fstream>
#include <numeric>
#include <utility>

#include "core/io/file.hpp"

namespace ipmscope {

void RawStack::requireFit(double fileSize) const {
    auto needed = static_cast<double>(type.bytes);
    for (const std::size_t length : shape) needed *= static_cast<double>(length);
    if (needed > fileSize - static_cast<double>(dataStart))
        throw InputError("the file is cut short: it is too small for " + shapeText(shape) + " numbers");
}

Array RawStack::planes(std::size_t axis, std::size_t first, std::size_t count) const {
    std::vector lengths = isFortran ? std::vector(shape.rbegin(), shape.rend()) : shape;
    const std::size_t along = isFortran ? lengths.size() - 1 - axis : axis;
    const std::size_t length = std::exchange(lengths[along], count);
    const std::size_t inner = std::accumulate(lengths.begin() + static_cast<std::ptrdiff_t>(along) + 1,
                                              lengths.end(), std::size_t{1}, std::multiplies());
    Array planes = Array::zeros(lengths);
    const std::size_t run = count * inner;
    std::ifstream file(path, std::ios::binary);
    if (!file) failInSystem("cannot be opened: ", errno);
    std::string bytes(run * type.bytes, '\0');
    file.seekg(static_cast<std::streamoff>(dataStart + first * inner * type.bytes));
    for (std::size_t done = 0; done < planes.values.size(); done += run) {
        if (file.read(bytes.data(), std::ssize(bytes)).bad()) failInSystem("cannot be read: ", errno);
        if (!file) throw InputError("the file is cut short");
        decodeNumbers(bytes, type, std::span(planes.values).subspan(done, run));
        // A seek empties the buffer, which a short gap is not worth.
        constexpr std::streamoff longGap = 16384;
        const auto gap = static_cast<std::streamoff>((length - count) * inner * type.bytes);
        if (gap > longGap) {
            file.seekg(gap, std::ios::cur);
        } else if (gap > 0) {
            file.ignore(gap);
        }
    }
    return isFortran ? planes.transposed() : planes;
}

}  // namespace ipmscope
