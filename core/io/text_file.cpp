#include "core/io/text_file.hpp"

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <optional>

#include "core/io/file.hpp"

namespace ipmscope {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> convertToUtf8(std::string& bytes, const char* encoding) {
    errno = 0;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
        throwIfSystemFailed();
        return std::nullopt;
    }
    std::string text(3 * bytes.size(), '\0');
    char* in = bytes.data();
    char* out = text.data();
    std::size_t inLeft = bytes.size();
    std::size_t outLeft = text.size();
    iconv(converter, &in, &inLeft, &out, &outLeft);
    iconv_close(converter);
    if (inLeft > 0) return std::nullopt;
    text.resize(text.size() - outLeft);
    return text;
}

/// Without a mark, a wide encoding shows in the zero bytes of its first ASCII character.
const char* wideEncoding(std::string_view bytes) {
    if (bytes.size() < 4) return nullptr;
    if (bytes.substr(2, 2) == "\0\0"sv) return "UTF-32LE";
    if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
    if (bytes.starts_with("\xFF\xFE") || bytes[1] == 0) return "UTF-16LE";
    if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) return "UTF-16BE";
    return nullptr;
}

std::string asUtf8(std::string bytes) {
    const char* wide = wideEncoding(bytes);
    const auto isAscii = [](unsigned char byte) { return byte < 0x80; };
    if (wide == nullptr && std::ranges::all_of(bytes, isAscii)) return bytes;
    std::optional<std::string> text = convertToUtf8(bytes, wide != nullptr ? wide : "UTF-8");
    if (!text && wide == nullptr) text = convertToUtf8(bytes, "WINDOWS-1252");
    if (!text && wide == nullptr) text = convertToUtf8(bytes, "ISO-8859-1");
    if (!text) throw InputError("this is not text, or it is cut short in the middle of a character");
    return std::move(*text);
}

}  // namespace

std::string decodeText(std::string bytes) {
    std::string text = asUtf8(std::move(bytes));
    // Old Windows tools end a file with Ctrl-Z, and some pad it with zeros.
    text.erase(text.find_last_not_of("\0\x1A"sv) + 1);
    std::size_t kept = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
        const std::string_view rest = std::string_view(text).substr(i);
        char letter = text[i];
        if (letter == '\0') throw InputError("this is not a text file: it contains null bytes");
        if (letter == '\r') {
            if (rest.starts_with("\r\n") || rest.starts_with("\r\r\n")) continue;
            letter = '\n';
        } else if (rest.starts_with("\uFEFF") || rest.starts_with("\u200B")) {
            i += 2;
            continue;
        } else if (rest.starts_with("\u00A0")) {
            ++i;
            letter = ' ';
        }
        text[kept++] = letter;
    }
    text.resize(kept);
    return text;
}

std::string readText(const std::string& path) {
    return decodeText(readBytes(path));
}

}  // namespace ipmscope
