#include "core/io/picture.hpp"

#include <cmath>

#include "core/io/bitmap.hpp"
#include "core/io/png.hpp"
#include "core/support/error.hpp"

namespace ipmscope {

Array parsePicture(std::string_view bytes) {
    if (bytes.starts_with("BM")) return parseBitmap(bytes);
    if (bytes.starts_with("\x89PNG")) return parsePng(bytes);
    throw InputError("this is not a PNG or BMP picture, or it is cut short or damaged");
}

double greyOf(double red, double green, double blue) {
    return std::floor((77 * red + 150 * green + 29 * blue) / 256);
}

}  // namespace ipmscope
