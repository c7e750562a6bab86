#include <matio.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "core/io/binary_numbers.hpp"
#include "core/io/file.hpp"
#include "core/io/mat/versions.hpp"
#include "core/io/sparse_storage.hpp"
#include "core/support/limits.hpp"

namespace ipmscope {
namespace {

void requireSoundMat(bool holds) {
    if (!holds) throw InputError("the MAT file is damaged");
}

/// Everything in the file is one of these, and a variable is a row of them.
struct Element {
    int type;
    std::string_view bytes;
};

/// Fills `out` as far as the data reach, and returns whether they end there, with the right checksum.
bool inflateInto(std::string_view packed, std::string& out) {
    z_stream stream{};
    if (inflateInit(&stream) == Z_MEM_ERROR) failInSystem("cannot be unpacked: ", ENOMEM);
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
    stream.avail_in = static_cast<uInt>(packed.size());
    stream.next_out = reinterpret_cast<Bytef*>(out.data());
    stream.avail_out = static_cast<uInt>(out.size());
    const int status = inflate(&stream, Z_FINISH);
    out.resize(stream.total_out);
    // Some writers stop after the last byte of data, without ending the stream.
    const bool ended = status == Z_STREAM_END || (status == Z_BUF_ERROR && stream.avail_in == 0);
    inflateEnd(&stream);
    if (status == Z_MEM_ERROR) failInSystem("cannot be unpacked: ", ENOMEM);
    return ended;
}

class Mat5Parser {
public:
    explicit Mat5Parser(bool bigEndian) : bigEndian_(bigEndian) {}

    Dataset parse(std::string_view bytes) {
        while (!bytes.empty()) {
            Element element = take(bytes, "the MAT file is cut short");
            std::string unpacked;
            if (element.type == MAT_T_COMPRESSED) {
                unpacked = unpack(element.bytes);
                std::string_view inner = unpacked;
                element = take(inner);
            }
            requireSoundMat(element.type == MAT_T_MATRIX);
            collect(element.bytes, "", 0);
        }
        return std::move(dataset_);
    }

private:
    std::array<std::size_t, 2> tagOf(std::string_view bytes) const {
        std::array<double, 2> tag{};
        decodeNumbers(bytes, {NumberType::Kind::Unsigned, 4, bigEndian_}, tag);
        return {static_cast<std::size_t>(tag[0]), static_cast<std::size_t>(tag[1])};
    }

    Element take(std::string_view& bytes, const char* tooShort = "the MAT file is damaged") const {
        if (bytes.size() < 8) throw InputError(tooShort);
        const auto [first, second] = tagOf(bytes);
        // Up to four bytes of data may lie in the tag, whose first word then has their count too.
        const bool small = first > 0xFFFF;
        const std::size_t size = small ? first >> 16U : second;
        if (size > (small ? 4 : bytes.size() - 8)) throw InputError(tooShort);
        const Element element{static_cast<int>(first & 0xFFFFU), bytes.substr(small ? 4 : 8, size)};
        const std::size_t padded = element.type == MAT_T_COMPRESSED ? size : (size + 7) / 8 * 8;
        bytes.remove_prefix(std::min(bytes.size(), small ? 8 : 8 + padded));
        return element;
    }

    std::string unpack(std::string_view packed) {
        const char* const damaged = "the MAT file's compressed data are damaged";
        std::string element(8, '\0');
        inflateInto(packed, element);
        if (element.size() < 8) throw InputError(damaged);
        const std::size_t size = 8 + tagOf(element)[1];
        unpackedBytes_ += static_cast<double>(size);
        requireWithinFileLimit(unpackedBytes_, "the unpacked MAT file");
        requireMemory(3 * static_cast<double>(size), "reading the MAT file");
        element.resize(size + 8);
        if (!inflateInto(packed, element)) throw InputError(damaged);
        return element;
    }

    /// Numbers are often stored in a narrower type than their array's class.
    NumberType typeOf(const Element& element) const {
        using Kind = NumberType::Kind;
        static const std::map<int, std::pair<Kind, std::size_t>> types{
            {MAT_T_INT8, {Kind::Signed, 1}},   {MAT_T_UINT8, {Kind::Unsigned, 1}},
            {MAT_T_INT16, {Kind::Signed, 2}},  {MAT_T_UINT16, {Kind::Unsigned, 2}},
            {MAT_T_INT32, {Kind::Signed, 4}},  {MAT_T_UINT32, {Kind::Unsigned, 4}},
            {MAT_T_INT64, {Kind::Signed, 8}},  {MAT_T_UINT64, {Kind::Unsigned, 8}},
            {MAT_T_SINGLE, {Kind::Float, 4}},  {MAT_T_DOUBLE, {Kind::Float, 8}},
            {MAT_T_UTF8, {Kind::Unsigned, 1}}, {MAT_T_UTF16, {Kind::Unsigned, 2}},
            {MAT_T_UTF32, {Kind::Unsigned, 4}}};
        requireSoundMat(types.contains(element.type));
        return {types.at(element.type).first, types.at(element.type).second, bigEndian_};
    }

    std::vector<double> numbersOf(const Element& element) const {
        const NumberType type = typeOf(element);
        Array numbers = Array::zeros({element.bytes.size() / type.bytes});
        decodeNumbers(element.bytes, type, numbers.values);
        return std::move(numbers.values);
    }

    static std::string nameIn(std::string_view bytes) { return std::string(bytes.substr(0, bytes.find('\0'))); }

    /// A field gets its name from its struct; at the top, `name` is empty.
    void collect(std::string_view bytes, std::string name, int depth) {
        if (bytes.empty()) {
            if (!name.empty()) dataset_.arrays[name] = {{0, 0}, {}};
            return;
        }
        const Element flagElement = take(bytes);
        requireSoundMat(flagElement.bytes.size() == 8);
        const std::size_t flags = tagOf(flagElement.bytes)[0];
        const std::size_t kind = flags & 0xFFU;
        std::vector<std::size_t> shape;
        // An object of the newer kind, such as a string or a table, has no shape before its name.
        for (const double length : kind == MAT_C_OPAQUE ? std::vector{1.0, 1.0} : numbersOf(take(bytes))) {
            requireSoundMat(length >= 0 && length < 0x1p31);
            shape.push_back(static_cast<std::size_t>(length));
        }
        const std::string ownName = nameIn(take(bytes).bytes);
        if (name.empty()) name = ownName;
        // MATLAB keeps the insides of objects in a last variable without a name.
        if (name.empty()) return;
        requireSoundMat(shape.size() >= 2);

        if ((flags & MAT_F_COMPLEX) != 0) {
            dataset_.unreadable[name] = Unreadable::complex(shape);
        } else if (kind >= MAT_C_DOUBLE && kind <= MAT_C_UINT64) {
            dataset_.arrays[name] = denseOf(bytes, shape);
        } else if (kind == MAT_C_SPARSE) {
            dataset_.sparse[name] = sparseOf(bytes, shape, (flags & MAT_F_LOGICAL) != 0);
        } else if (kind == MAT_C_CHAR) {
            dataset_.texts[name] = {bytes.empty() ? "" : matText(numbersOf(take(bytes)))};
        } else if (kind == MAT_C_STRUCT && Array{shape, {}}.extents().empty() && depth < mostMatDepth) {
            collectFields(bytes, name, depth);
        } else {
            dataset_.unreadable[name] = {describe(kind)};
        }
    }

    static std::string describe(std::size_t kind) {
        if (kind == MAT_C_CELL) return "a cell array";
        if (kind == MAT_C_STRUCT) return "an array of structs";
        return kind == MAT_C_FUNCTION ? "a function handle" : "a MATLAB object";
    }

    Array denseOf(std::string_view bytes, const std::vector<std::size_t>& shape) const {
        // MATLAB's first index runs fastest, so its data are ours with the axes reversed.
        const Array reversed{{shape.rbegin(), shape.rend()},
                             bytes.empty() ? std::vector<double>() : numbersOf(take(bytes))};
        double count = 1;
        for (const std::size_t length : shape) count *= static_cast<double>(length);
        requireSoundMat(count == static_cast<double>(reversed.values.size()));
        return reversed.transposed();
    }

    SparseArray sparseOf(std::string_view bytes, const std::vector<std::size_t>& shape, bool logical) const {
        SparseArray matrix = emptySparse(static_cast<double>(shape[0]), static_cast<double>(shape[1]));
        const std::vector<double> rows = numbersOf(take(bytes));
        const std::vector<double> starts = numbersOf(take(bytes));
        Element values = bytes.empty() ? Element{MAT_T_DOUBLE, {}} : take(bytes);
        // MATLAB writes a logical matrix's values as bytes, and calls them doubles.
        if (logical && values.bytes.size() <= rows.size()) values.type = MAT_T_UINT8;
        addCompressedColumns(matrix, starts, rows, numbersOf(values));
        return matrix;
    }

    void collectFields(std::string_view bytes, const std::string& name, int depth) {
        const std::vector<double> widths = numbersOf(take(bytes));
        const std::string_view fields = take(bytes).bytes;
        if (fields.empty()) return;
        requireSoundMat(widths.size() == 1 && widths[0] >= 1 && widths[0] <= static_cast<double>(fields.size()));
        const auto width = static_cast<std::size_t>(widths[0]);
        for (std::size_t at = 0; at + width <= fields.size(); at += width)
            collect(take(bytes).bytes, name + "." + nameIn(fields.substr(at, width)), depth + 1);
    }

    bool bigEndian_;
    double unpackedBytes_ = 0;
    Dataset dataset_;
};

}  // namespace

Dataset parseMat5(std::string_view bytes) {
    const std::string_view order = bytes.size() < matHeaderSize ? "" : bytes.substr(matHeaderSize - 2, 2);
    if (order != "IM" && order != "MI") throw InputError("this is not a MAT file, or it is cut short");
    return Mat5Parser(order == "MI").parse(bytes.substr(matHeaderSize));
}

}  // namespace ipmscope
