#include "core/io/npy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <filesystem>

#include "core/io/file.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

constexpr std::string_view npyMagic = "\x93NUMPY";

/// What follows a key in the header, which is a Python dictionary.
std::string_view afterKey(std::string_view header, std::string_view key) {
    const std::size_t colon = header.find(':', header.find(key));
    if (colon == std::string_view::npos) throw InputError(fmt::format("the NPY header has no '{}'", key));
    return trim(header.substr(colon + 1));
}

/// Such as "<f8". A table of records has a list in its place, of which this is the beginning.
std::string_view npyCode(std::string_view header) {
    const std::string_view rest = afterKey(header, "descr");
    return rest.empty() ? rest : rest.substr(1, rest.find(rest.front(), 1) - 1);
}

std::optional<NumberType> npyType(std::string_view code) {
    const std::size_t kind = code.size() == 3 ? std::string_view("iufb").find(code[1]) : std::string_view::npos;
    if (kind == std::string_view::npos || code[2] < '1' || code[2] > '8') return std::nullopt;
    return NumberType{code[1] == 'b' ? NumberType::Kind::Unsigned : static_cast<NumberType::Kind>(kind),
                      static_cast<std::size_t>(code[2] - '0'), code[0] == '>'};
}

std::vector<std::size_t> npyShape(std::string_view header) {
    const std::string_view rest = afterKey(header, "shape");
    if (!rest.starts_with('(')) throw InputError("the NPY header's shape is not a tuple");
    std::vector<std::size_t> shape;
    for (std::string_view piece : split(rest.substr(1, rest.find(')') - 1), ',')) {
        if (piece.ends_with('L')) piece.remove_suffix(1);
        if (piece.empty()) continue;
        const double length = parseNumber(piece).value_or(-1);
        if (!(length >= 0 && length < 1e15) || length != std::floor(length)) {
            throw InputError("the NPY header's shape has the invalid length " + inQuotes(piece));
        }
        if (shape.size() >= 32) throw InputError("the NPY header's shape has more than 32 axes");
        shape.push_back(static_cast<std::size_t>(length));
    }
    return shape;
}

struct NpyParts {
    std::string_view header;
    std::string_view data;
};

NpyParts npyParts(std::string_view bytes) {
    if (!bytes.starts_with(npyMagic) || bytes.size() < 12) throw InputError("this is not an NPY file");
    const std::size_t lengthBytes = bytes[6] == 1 ? 2 : 4;
    double headerLength = 0;
    decodeNumbers(bytes.substr(8), {NumberType::Kind::Unsigned, lengthBytes}, {&headerLength, 1});
    const std::size_t dataStart = 8 + lengthBytes + static_cast<std::size_t>(headerLength);
    if (dataStart > bytes.size()) throw InputError("the file is cut short in its header");
    return {bytes.substr(0, dataStart).substr(8 + lengthBytes), bytes.substr(dataStart)};
}

}  // namespace

Array parseNpy(std::string_view bytes) {
    if (const auto unreadable = unreadableNpy(bytes)) unreadable->refuse("");
    const auto [header, data] = npyParts(bytes);
    const bool fortran = afterKey(header, "fortran_order").starts_with("True");
    const NumberType type = *npyType(npyCode(header));
    const std::vector<std::size_t> shape = npyShape(header);
    auto needed = static_cast<double>(type.bytes);
    for (const std::size_t length : shape) needed *= static_cast<double>(length);
    if (needed > static_cast<double>(data.size())) {
        throw InputError("the file is cut short: it is too small for " + shapeText(shape) + " numbers");
    }
    Array array = Array::zeros(fortran ? std::vector(shape.rbegin(), shape.rend()) : shape);
    decodeNumbers(data, type, array.values);
    return fortran ? array.transposed() : array;
}

std::optional<RawStack> openNpyStack(const std::string& path, std::size_t axes) {
    constexpr std::size_t longestHeader = 65536;
    std::error_code unknown;
    const auto size = static_cast<double>(std::filesystem::file_size(path, unknown));
    const std::string head = unknown ? "" : readPart(path, 0, longestHeader);
    if (!head.starts_with(npyMagic) || unreadableNpy(head)) return std::nullopt;
    const auto [header, data] = npyParts(head);
    const std::vector<std::size_t> shape = npyShape(header);
    if (shape.size() != axes) return std::nullopt;
    RawStack stack{path, shape, *npyType(npyCode(header)), head.size() - data.size(),
                   afterKey(header, "fortran_order").starts_with("True")};
    stack.requireFit(size);
    return stack;
}

std::optional<Unreadable> unreadableNpy(std::string_view bytes) {
    const std::string_view header = npyParts(bytes).header;
    const std::string_view code = npyCode(header);
    if (npyType(code)) return std::nullopt;
    if (afterKey(header, "descr").starts_with('['))
        return Unreadable{"a structured array (a table of records); save its numbers as a plain array"};
    const char kind = code.size() > 1 ? code[1] : '?';
    if (kind == 'c') return Unreadable::complex(npyShape(header));
    if (kind == 'S' || kind == 'U') return Unreadable{"text"};
    if (kind == 'O')
        return Unreadable{
            "made of Python objects; save numbers with astype(float) and a sparse matrix with toarray(), and leave "
            "out what is None"};
    return Unreadable{"of the type " + inQuotes(code) + ", which is not a real number of up to 64 bits",
                      kind == 'f' ? std::optional(npyShape(header)) : std::nullopt};
}

std::string parseNpyText(std::string_view bytes) {
    std::string text(npyParts(bytes).data);
    std::erase(text, '\0');
    return text;
}

std::string encodeNpy(const Array& array) {
    std::string shape;
    for (const std::size_t length : array.shape) shape += std::to_string(length) + ", ";
    std::string header = fmt::format("{{'descr': '{}f8', 'fortran_order': False, 'shape': ({}), }}",
                                     std::endian::native == std::endian::big ? '>' : '<', shape);
    // The data start at a multiple of 64 bytes.
    header.append(63 - (10 + header.size()) % 64, ' ') += '\n';
    std::string bytes(npyMagic);
    bytes += {1, 0, static_cast<char>(header.size() % 256), static_cast<char>(header.size() / 256)};
    bytes += header;
    return bytes.append(reinterpret_cast<const char*>(array.values.data()), array.values.size() * sizeof(double));
}

}  // namespace ipmscope
