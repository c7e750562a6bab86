#include "core/io/models/lp/lp_sections.hpp"

#include <map>

#include "core/support/text.hpp"

namespace ipmscope {
namespace {

const std::map<std::string, LpSection, std::less<>>& lpHeadings() {
    using enum LpSection;
    static const auto all = [] {
        std::map<std::string, LpSection, std::less<>> headings;
        for (const auto& [section, spellings] :
             {std::pair(Minimise, "min,minimize,minimise,minimum"),
              {Maximise, "max,maximize,maximise,maximum"},
              {Constraints, "subject to,such that,st,s.t.,st.,s.t,s. t.,lazy constraints,delayed rows"},
              {Cuts, "user cuts,model cuts"},
              {Bounds, "bounds,bound"},
              {General, "general,generals,gen,integer,integers,int"},
              {Binary, "binary,binaries,bin"},
              {Unsupported,
               "semi - continuous,semi-continuous,semi continuous,semicontinuous,semi,semis,s.c.,"
               "semi - integer,semi-integer,semi integer,semiinteger,semi - integers,semi-integers,semi integers,"
               "semiintegers,partial integers,sos,sos1,sos2,general constraints,general constraint,gencons,"
               "indicators,pwlobj,pwl,scenario"},
              {End, "end"}}) {
            for (const std::string_view spelling : split(spellings, ',')) headings.emplace(spelling, section);
        }
        return headings;
    }();
    return all;
}

}  // namespace

std::optional<LpHeading> lpHeadingAt(std::span<const LpToken> tokens) {
    constexpr std::size_t longest = 3;
    std::optional<LpHeading> found;
    std::string spelling;
    for (std::size_t k = 0; k < longest && tokens[k].kind != LpToken::Kind::End; ++k) {
        if (k > 0 && tokens[k].startsLine) break;
        spelling.append(k > 0 ? " " : "").append(lowerCase(tokens[k].text));
        if (const auto known = lpHeadings().find(spelling); known != lpHeadings().end())
            found = {known->second, k + 1};
    }
    return found;
}

}  // namespace ipmscope
