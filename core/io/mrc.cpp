#include "core/io/mrc.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "core/io/file.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

constexpr std::size_t mrcHeaderSize = 1024;

/// The header's fields, by their places in words of four bytes.
class MrcWords {
public:
    enum Word : std::size_t {
        Columns = 0,
        Rows = 1,
        Sections = 2,
        Mode = 3,
        Samples = 7,    ///< along x, y and z
        CellSize = 10,  ///< the same
        AxisOf = 16,    ///< the columns, rows and sections; 1 is x
        Least = 19,
        Most = 20,
        ExtendedBytes = 23,
        Version = 27,
        ImodStamp = 38,
        ImodFlags = 39,
        Mark = 52,
        MachineStamp = 53,
    };

    MrcWords(std::string_view head, bool bigEndian) : head_(head), bigEndian_(bigEndian) {}

    bool isBigEndian() const { return bigEndian_; }
    double whole(std::size_t word) const { return number(word, NumberType::Kind::Signed); }
    double real(std::size_t word) const { return number(word, NumberType::Kind::Float); }
    double count() const { return whole(Columns) * whole(Rows) * whole(Sections); }

    bool makesSense() const {
        constexpr double highestMode = 101;
        return std::min({whole(Columns), whole(Rows), whole(Sections)}) > 0 && whole(Mode) >= 0 &&
               whole(Mode) <= highestMode && whole(ExtendedBytes) >= 0;
    }

    std::optional<unsigned> imodFlags() const {
        constexpr double stamp = 1146047817;
        if (whole(ImodStamp) != stamp) return std::nullopt;
        return static_cast<unsigned>(static_cast<int>(whole(ImodFlags)));
    }

private:
    double number(std::size_t word, NumberType::Kind kind) const {
        double value = 0;
        decodeNumbers(head_.substr(4 * word), {kind, 4, bigEndian_}, {&value, 1});
        return value;
    }

    std::string_view head_;
    bool bigEndian_;
};

/// Old files have no stamp of their byte order, and some have a wrong one. Read in the wrong order, sizes are vast.
MrcWords inOwnByteOrder(std::string_view head, double fileSize) {
    const bool isStampedBig = head[4 * MrcWords::MachineStamp] == '\x11';
    const MrcWords stamped(head, isStampedBig);
    const MrcWords other(head, !isStampedBig);
    if (!stamped.makesSense() && !other.makesSense())
        throw InputError("this is not an MRC file, or its header is damaged");
    const bool otherFitsBetter = stamped.count() > fileSize && other.count() < stamped.count();
    return other.makesSense() && (!stamped.makesSense() || otherFitsBetter) ? other : stamped;
}

/// Bytes are signed in MRC2014, were unsigned before, and are either in IMOD.
bool hasSignedBytes(const MrcWords& words, std::vector<std::string>& notices) {
    if (const auto flags = words.imodFlags()) {
        constexpr unsigned twoValuesInEachByte = 16;
        if ((*flags & twoValuesInEachByte) != 0)
            throw InputError("this MRC file has values of 4 bits, which cannot be read; save it in mode 1, 2 or 6");
        return (*flags & 1U) != 0;
    }
    const double least = words.real(MrcWords::Least);
    const double most = words.real(MrcWords::Most);
    if (least < most && (least < 0) != (most > 127)) return least < 0;
    const double version = words.whole(MrcWords::Version);
    if (version >= 20140 && version < 30000) return true;
    notices.emplace_back("Its header does not say whether its 8-bit values are signed; they are read as 0 to 255.");
    return false;
}

NumberType mrcType(const MrcWords& words, std::vector<std::string>& notices) {
    using enum NumberType::Kind;
    const bool big = words.isBigEndian();
    switch (const int mode = static_cast<int>(words.whole(MrcWords::Mode))) {
    case 0: return {hasSignedBytes(words, notices) ? Signed : Unsigned, 1, big};
    case 1: return {Signed, 2, big};
    case 2: return {Float, 4, big};
    case 3:
    case 4: throw InputError("the MRC file holds complex numbers; only real numbers can be used");
    case 6: return {Unsigned, 2, big};
    case 12: return {Float, 2, big};
    default: throw InputError(fmt::format("the MRC file has mode {}; only 0, 1, 2, 6 and 12 can be read", mode));
    }
}

/// From one column to the next, or with `side` 1, from one row to the next.
double mrcSpacing(const MrcWords& words, std::size_t side) {
    const double named = std::abs(words.whole(MrcWords::AxisOf + side));
    const std::size_t axis = named >= 1 && named <= 3 ? static_cast<std::size_t>(named) - 1 : side;
    const double samples = words.whole(MrcWords::Samples + axis);
    const double spacing = samples > 0 ? words.real(MrcWords::CellSize + axis) / samples : 0;
    // Programs write 1 where they do not know it. The rest is rounded to the digits that a float has.
    if (!(spacing > 1e-12 && spacing < 1e12) || spacing == 1) return 0;
    return parseNumber(fmt::format("{:.6g}", spacing)).value();
}

}  // namespace

bool hasMrcMark(std::string_view head) {
    return head.size() > 4 * MrcWords::Mark && head.substr(4 * MrcWords::Mark).starts_with("MAP") &&
           head.substr(0, 4 * MrcWords::Samples).find('\0') != std::string_view::npos;
}

MrcHeader::MrcHeader(std::string_view head, double fileSize) {
    if (head.size() < mrcHeaderSize) throw InputError("this is not an MRC file, or it is cut short in its header");
    const MrcWords words = inOwnByteOrder(head, fileSize);
    const auto sizeAt = [&](std::size_t word) { return static_cast<std::size_t>(words.whole(word)); };
    stack.shape = {sizeAt(MrcWords::Sections), sizeAt(MrcWords::Rows), sizeAt(MrcWords::Columns)};
    stack.type = mrcType(words, notices);
    stack.dataStart = mrcHeaderSize + sizeAt(MrcWords::ExtendedBytes);
    stack.requireFit(fileSize);
    pixelWidth = mrcSpacing(words, 0);
    pixelHeight = mrcSpacing(words, 1);
}

std::optional<MrcHeader> MrcHeader::ofFile(const std::string& path) {
    std::error_code unknown;
    const auto size = static_cast<double>(std::filesystem::file_size(path, unknown));
    const std::string head = unknown ? "" : readPart(path, 0, mrcHeaderSize);
    if (unknown || head.starts_with("\x1F\x8B\x08")) return std::nullopt;
    MrcHeader header(head, size);
    header.stack.path = path;
    return header;
}

Array MrcHeader::array(std::string_view bytes) const {
    Array all = Array::zeros({stack.shape.begin() + (stack.shape[0] == 1 ? 1 : 0), stack.shape.end()});
    decodeNumbers(bytes.substr(stack.dataStart), stack.type, all.values);
    return all;
}

}  // namespace ipmscope
