#include "core/io/hdf5/filters.hpp"

#include <blosc.h>
#include <bzlib.h>
#include <hdf5.h>
#include <lz4.h>
#include <lzf.h>
#include <zstd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "core/io/hdf5/handle.hpp"
#include "core/support/limits.hpp"

namespace ipmscope::hdf5 {
namespace {

using Settings = std::span<const unsigned>;
using Chunk = std::optional<std::string>;

/// The third setting, if there is one, is the size of a chunk.
Chunk unpackLzf(std::string_view packed, Settings settings) {
    for (std::size_t size = std::max<std::size_t>(packed.size(), settings.size() > 2 ? settings[2] : 1);
         size > 0 && static_cast<double>(size) <= mostFileBytes; size *= 2) {
        std::string chunk(size, '\0');
        chunk.resize(lzf_decompress(packed.data(), static_cast<unsigned>(packed.size()), chunk.data(),
                                    static_cast<unsigned>(size)));
        if (!chunk.empty()) return chunk;
        if (errno != E2BIG) break;
    }
    return std::nullopt;
}

Chunk unpackZstd(std::string_view packed, Settings /*settings*/) {
    // The marks for an unknown size and for an error are huge.
    const unsigned long long size = ZSTD_getFrameContentSize(packed.data(), packed.size());
    if (static_cast<double>(size) > mostFileBytes) return std::nullopt;
    std::string chunk(size, '\0');
    if (ZSTD_decompress(chunk.data(), chunk.size(), packed.data(), packed.size()) != size) return std::nullopt;
    return chunk;
}

std::size_t takeBigEndian(std::string_view& bytes, std::size_t width) {
    std::size_t value = 0;
    for (const unsigned char byte : bytes.substr(0, width)) value = value << 8U | byte;
    bytes.remove_prefix(std::min(width, bytes.size()));
    return value;
}

/// A shuffled block has the lowest bits of all its elements first, then the next bits, and so on.
void appendUnshuffled(std::string_view block, std::size_t elementSize, std::string& chunk) {
    const std::size_t start = chunk.size();
    const std::size_t bytesPerBit = block.size() / elementSize / 8;
    chunk.resize(start + block.size());
    auto* elements = reinterpret_cast<unsigned char*>(&chunk[start]);
    for (std::size_t bit = 0; bit < 8 * elementSize; ++bit) {
        for (std::size_t group = 0; group < bytesPerBit; ++group) {
            unsigned bits = static_cast<unsigned char>(block[bit * bytesPerBit + group]);
            for (std::size_t element = 8 * group; bits != 0; ++element, bits >>= 1U)
                elements[element * elementSize + bit / 8] |= (bits & 1U) << (bit % 8);
        }
    }
}

enum class Compression : unsigned { None = 0, Lz4 = 2, Zstd = 3 };

/// Whether it filled `block` exactly.
bool unpackBlock(Compression compression, std::string_view packed, std::string& block) {
    switch (compression) {
    case Compression::None: block = packed; return true;
    case Compression::Lz4:
        return LZ4_decompress_safe(packed.data(), block.data(), static_cast<int>(packed.size()),
                                   static_cast<int>(block.size())) == std::ssize(block);
    case Compression::Zstd:
        return ZSTD_decompress(block.data(), block.size(), packed.data(), packed.size()) == block.size();
    }
    return false;
}

/// The settings from the third on are the size of an element, the elements in a block, and the compression.
Chunk unpackBitshuffle(std::string_view packed, Settings settings) {
    const auto setting = [&](std::size_t index) -> std::size_t {
        return index < settings.size() ? settings[index] : 0;
    };
    const std::size_t elementSize = setting(2);
    const auto compression = static_cast<Compression>(setting(4));
    const bool compressed = compression != Compression::None;
    if (elementSize == 0) return std::nullopt;
    const std::size_t total = compressed ? takeBigEndian(packed, 8) : packed.size();
    std::size_t blockSize = compressed ? takeBigEndian(packed, 4) : setting(3) * elementSize;
    if (blockSize == 0) blockSize = std::max<std::size_t>(128, 8192 / elementSize / 8 * 8) * elementSize;
    if (static_cast<double>(total) >= mostFileBytes || blockSize % (8 * elementSize) != 0) return std::nullopt;

    // The elements past the last multiple of eight are stored as they are.
    const std::size_t shuffled = total - total % (8 * elementSize);
    std::string chunk;
    for (std::string block; chunk.size() < shuffled;) {
        block.resize(std::min(blockSize, shuffled - chunk.size()));
        const std::size_t stored = compressed ? takeBigEndian(packed, 4) : block.size();
        if (stored > packed.size() || !unpackBlock(compression, packed.substr(0, stored), block))
            return std::nullopt;
        packed.remove_prefix(stored);
        appendUnshuffled(block, elementSize, chunk);
    }
    chunk += packed.substr(0, total - shuffled);
    return chunk.size() == total ? Chunk(std::move(chunk)) : std::nullopt;
}

/// The sizes of the whole and of a block come first. A block that did not shrink is stored as it is.
Chunk unpackLz4(std::string_view packed, Settings /*settings*/) {
    const std::size_t total = takeBigEndian(packed, 8);
    const std::size_t blockSize = takeBigEndian(packed, 4);
    if (static_cast<double>(total) >= mostFileBytes || blockSize == 0) return std::nullopt;
    std::string chunk;
    for (std::string block; chunk.size() < total; chunk += block) {
        block.resize(std::min(blockSize, total - chunk.size()));
        const std::size_t stored = takeBigEndian(packed, 4);
        const Compression compression = stored == block.size() ? Compression::None : Compression::Lz4;
        if (stored > packed.size() || !unpackBlock(compression, packed.substr(0, stored), block))
            return std::nullopt;
        packed.remove_prefix(stored);
    }
    return chunk;
}

Chunk unpackBlosc(std::string_view packed, Settings /*settings*/) {
    std::size_t size = 0;
    if (blosc_cbuffer_validate(packed.data(), packed.size(), &size) != 0) return std::nullopt;
    std::string chunk(size, '\0');
    if (blosc_decompress_ctx(packed.data(), chunk.data(), size, 1) != std::ssize(chunk)) return std::nullopt;
    return chunk;
}

Chunk unpackBzip2(std::string_view packed, Settings /*settings*/) {
    bz_stream stream{};
    if (BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK) throw std::bad_alloc();
    const std::unique_ptr<bz_stream, int (*)(bz_stream*)> ender(&stream, BZ2_bzDecompressEnd);
    stream.next_in = const_cast<char*>(packed.data());
    stream.avail_in = static_cast<unsigned>(packed.size());
    std::string chunk;
    int status = BZ_OK;
    // It leaves room unused only when it has run out of data.
    for (std::string part(1U << 16U, '\0'); status == BZ_OK && stream.avail_out == 0;) {
        if (static_cast<double>(chunk.size()) > mostFileBytes) return std::nullopt;
        stream.next_out = part.data();
        stream.avail_out = static_cast<unsigned>(part.size());
        status = BZ2_bzDecompress(&stream);
        chunk.append(part, 0, part.size() - stream.avail_out);
    }
    return status == BZ_STREAM_END ? Chunk(std::move(chunk)) : std::nullopt;
}

/// The library's filters replace its buffer, and return the new size, or 0 on failure.
template <Chunk (*Unpack)(std::string_view, Settings)>
std::size_t runFilter(unsigned flags, std::size_t settingCount, const unsigned* settings, std::size_t size,
                      std::size_t* capacity, void** buffer) {
    if ((flags & H5Z_FLAG_REVERSE) == 0) return 0;
    try {
        const Chunk chunk = Unpack({static_cast<const char*>(*buffer), size}, {settings, settingCount});
        void* unpacked = chunk ? H5allocate_memory(chunk->size(), false) : nullptr;
        if (unpacked == nullptr) return 0;
        std::ranges::copy(*chunk, static_cast<char*>(unpacked));
        H5free_memory(*buffer);
        *buffer = unpacked;
        return *capacity = chunk->size();
    } catch (const std::bad_alloc&) {
        errno = ENOMEM;
        return 0;
    }
}

template <Chunk (*Unpack)(std::string_view, Settings)>
H5Z_class2_t filterOf(H5Z_filter_t id, const char* name) {
    return {H5Z_CLASS_T_VERS, id, 1, 1, name, nullptr, nullptr, runFilter<Unpack>};
}

/// The library gives up its search at the first folder that is missing.
void dropMissingPluginFolders() {
    unsigned count = 0;
    H5PLsize(&count);
    while (count-- > 0) {
        const std::string folder =
            textFrom([&](char* text, std::size_t size) { return H5PLget(count, text, size); });
        if (std::error_code ignored; !std::filesystem::is_directory(folder, ignored)) H5PLremove(count);
    }
}

}  // namespace

void registerFilters() {
    static bool isDone = false;
    if (isDone) return;
    dropMissingPluginFolders();
    // The variable replaces the library's own folder, so only the user's plugins can be found until that is added.
    const bool hasOwnPlugins = std::getenv("HDF5_PLUGIN_PATH") != nullptr;
    for (const H5Z_class2_t& filter :
         {filterOf<unpackBzip2>(307, "bzip2"), filterOf<unpackLzf>(32000, "lzf"),
          filterOf<unpackBlosc>(32001, "blosc"), filterOf<unpackLz4>(32004, "lz4"),
          filterOf<unpackBitshuffle>(32008, "bitshuffle"), filterOf<unpackZstd>(32015, "zstd")}) {
        if (!hasOwnPlugins || H5Zfilter_avail(filter.id) <= 0) H5Zregister(&filter);
    }
    if (hasOwnPlugins) H5PLappend(H5_DEFAULT_PLUGINDIR);
    isDone = true;
}

}  // namespace ipmscope::hdf5
