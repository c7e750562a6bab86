#include "core/io/table/headings.hpp"

#include <algorithm>
#include <cctype>
#include <initializer_list>

#include "core/support/text.hpp"

namespace ipmscope::table {
namespace {

/// The words in lower case between single blanks; "anglesRad [1]" is " angles rad ".
std::string wordsOfHeading(std::string_view heading) {
    std::string spaced = " ";
    unsigned char before = ' ';
    for (const unsigned char letter : heading) {
        const bool inWord = std::isalpha(letter) != 0 || letter >= 0x80;
        const bool beginsWord = std::isupper(letter) != 0 && std::islower(before) != 0;
        if ((!inWord || beginsWord) && spaced.back() != ' ') spaced += ' ';
        if (inWord) spaced += static_cast<char>(letter);
        before = letter;
    }
    return lowerCase(spaced.back() == ' ' ? spaced : spaced + ' ');
}

bool hasWord(std::string_view heading, std::initializer_list<std::string> wanted) {
    const std::string spaced = wordsOfHeading(heading);
    return std::ranges::any_of(
        wanted, [&](const std::string& word) { return spaced.find(" " + word + " ") != std::string::npos; });
}

}  // namespace

bool namesIndex(std::string_view heading) {
    return hasWord(heading, {"index", "idx", "id", "unnamed"});
}

bool mayNameIndex(std::string_view heading) {
    // R calls a column without a heading "X".
    return heading == "X" || heading == "#" ||
           hasWord(heading, {"i", "k", "n", "no", "nr", "num", "number", "row", "line", "view", "projection",
                             "proj", "frame", "image", "sample", "obs", "observation", "measurement"});
}

bool namesAngle(std::string_view heading) {
    // A corner such as "angle\bin" names the column first, and then the row.
    const std::string_view own = heading.substr(0, heading.find_first_of("\\/"));
    return !namesIndex(own) &&
           (!unitNamedBy(own).empty() || hasWord(own, {"angle", "angles", "theta", "θ", "phi", "φ", "omega", "ω",
                                                       "rotation", "rot", "tilt", "winkel"}));
}

std::string_view unitNamedBy(std::string_view heading) {
    if (hasWord(heading, {"rad", "radian", "radians"})) return "rad";
    return hasWord(heading, {"deg", "degree", "degrees"}) || heading.find("°") != std::string_view::npos ? "deg"
                                                                                                         : "";
}

bool areAlike(std::string_view first, std::string_view second) {
    return wordsOfHeading(first) == wordsOfHeading(second);
}

}  // namespace ipmscope::table
