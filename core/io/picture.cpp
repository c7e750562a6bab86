#include "core/io/picture.hpp"

#include <stb/stb_image.h>

#include <cerrno>
#include <memory>

#include "core/io/binary_numbers.hpp"
#include "core/io/file.hpp"

namespace ipmscope {
namespace {

/// stb_image fills the missing part of a bitmap with black, so its declared length is checked here.
bool isCutBitmap(std::string_view bytes) {
    if (!bytes.starts_with("BM") || bytes.size() < 6) return false;
    double declared = 0;
    decodeNumbers(bytes.substr(2), {NumberType::Kind::Unsigned, 4}, {&declared, 1});
    return declared > static_cast<double>(bytes.size());
}

}  // namespace

Array parsePicture(std::string_view bytes) {
    const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
    const auto size = static_cast<int>(bytes.size());
    int width = 0;
    int height = 0;
    int channels = 0;
    const char* const unreadable = "this is not a PNG or BMP picture, or it is cut short or damaged";
    if (isCutBitmap(bytes) || stbi_info_from_memory(data, size, &width, &height, &channels) == 0)
        throw InputError(unreadable);
    Array image = Array::zeros({static_cast<std::size_t>(std::abs(height)), static_cast<std::size_t>(width)});

    constexpr int greyAndAlpha = 2;
    errno = 0;
    const std::unique_ptr<stbi_us, void (*)(void*)> pixels(
        stbi_load_16_from_memory(data, size, &width, &height, &channels, greyAndAlpha), stbi_image_free);
    if (!pixels) throwIfSystemFailed();
    if (!pixels) throw InputError(unreadable);
    for (std::size_t i = 0; i < image.values.size(); ++i) {
        image.values[i] = pixels.get()[2 * i] / 65535.0 * (pixels.get()[2 * i + 1] / 65535.0);
    }
    return image;
}

}  // namespace ipmscope
