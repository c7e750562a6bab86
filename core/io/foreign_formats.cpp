#include "core/io/foreign_formats.hpp"

#include "core/io/binary_numbers.hpp"
#include "core/io/file.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// In lower case, and without the zeros of UTF-16.
std::string narrowLetters(std::string bytes) {
    std::erase(bytes, '\0');
    return lowerCase(bytes);
}

/// Zeiss uses the same container as old Excel workbooks. Without its ending, the names of the parts tell them
/// apart.
bool isZeissFile(const std::string& path, std::string_view head) {
    const std::string ending = fileExtension(path);
    if (ending == ".txrm" || ending == ".txm" || ending == ".xrm") return true;
    constexpr std::size_t sectorShiftAt = 30;
    constexpr std::size_t directoryAt = 48;
    if (!head.starts_with("\xD0\xCF\x11\xE0") || head.size() < directoryAt + 4) return false;
    double sector = 0;
    decodeNumbers(head.substr(directoryAt), {NumberType::Kind::Unsigned, 4}, {&sector, 1});
    const std::size_t sectorSize = head[sectorShiftAt] == 12 ? 4096 : 512;
    const std::string names =
        narrowLetters(readPart(path, (static_cast<std::size_t>(sector) + 1) * sectorSize, 65536));
    return names.find("imageinfo") != std::string::npos || names.find("imagedata1") != std::string::npos;
}

bool isNikonFile(const std::string& path, std::string_view head) {
    const std::string letters = narrowLetters(std::string(head));
    return fileExtension(path).starts_with(".xtek") || letters.find("[xtek") != std::string::npos ||
           letters.find("<ctprofile") != std::string::npos;
}

bool hasBinaryMark(std::string_view head, std::size_t offset, std::string_view mark) {
    return head.size() >= offset && head.substr(offset).starts_with(mark) &&
           head.find('\0') != std::string_view::npos;
}

/// Old files have no preamble and no mark.
bool isDicomFile(const std::string& path, std::string_view head) {
    const std::string ending = fileExtension(path);
    return hasBinaryMark(head, 128, "DICM") || ending == ".dcm" || ending == ".dicom" ||
           (ending == ".ima" && hasBinaryMark(head, 0, ""));
}

/// Empty if it is none of these.
std::string_view otherImageFormat(std::string_view head) {
    if (head.starts_with("SIMPLE  =")) return "a FITS";
    if (head.starts_with("NRRD000")) return "an NRRD";
    if (head.starts_with("ZISRAWFILE")) return "a Zeiss CZI";
    if (head.starts_with("\xFF\xD8\xFF")) return "a JPEG";
    const bool isEdf = trim(head).starts_with('{') && (head.find("HeaderID") != std::string_view::npos ||
                                                       head.find("EDF_") != std::string_view::npos);
    return isEdf ? "an EDF" : "";
}

}  // namespace

void refuseForeignFormat(const std::string& path, std::string_view head) {
    if (isZeissFile(path, head)) {
        throw InputError(
            "this is a Zeiss Xradia file (TXRM, TXM or XRM), which cannot be read; export its projections as TIFF, "
            "and give them as 'scan --sinogram' with --angle-range or --angle-file");
    }
    if (isNikonFile(path, head)) {
        throw InputError(
            "this is the description of a Nikon (X-Tek) scan, which cannot be read; give the folder of its TIFF "
            "projections as 'scan --sinogram', with --angle-range, its SrcToObject as --source-origin, "
            "SrcToDetector "
            "as --source-detector, and DetectorPixelSizeX as --bin-size");
    }
    if (isDicomFile(path, head)) {
        throw InputError(
            "this is a DICOM file, which cannot be read; most hold a reconstructed image, but if this one holds "
            "projections, export them as TIFF, and give them as 'scan --sinogram'");
    }
    if (const std::string_view format = otherImageFormat(head); !format.empty())
        throw InputError("this is " + std::string(format) +
                         " file, which cannot be read; export it as TIFF, NPY or HDF5");
}

}  // namespace ipmscope
