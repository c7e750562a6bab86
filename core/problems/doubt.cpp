#include "core/problems/doubt.hpp"

#include <fmt/format.h>

#include <array>

namespace ipmscope {
namespace {

std::string adviceFor(const Options& remedy) {
    return remedy == Options() ? "" : fmt::format(" Try{}.", flagsOfRemedy(remedy));
}

/// For a file without the kind. It follows from the option of the remedy, or without one from a phrase.
Doubt::Kind storedKind(const std::string& evidence, const Options& remedy) {
    using enum Doubt::Kind;
    using Sign = std::pair<std::string_view, Doubt::Kind>;
    constexpr auto remedies = std::to_array<Sign>({{"axes", Axes},
                                                   {"data", DataKind},
                                                   {"angle-unit", AngleUnit},
                                                   {"include-stop", RepeatedView},
                                                   {"axis-offset", OtherReading},
                                                   {"layout", OtherReading},
                                                   {"angle-range", OtherReading},
                                                   {"turn", OtherReading},
                                                   {"drop-views", BlankViews},
                                                   {"air", AirLevel},
                                                   {"rings", Rings},
                                                   {"pixel-size", PixelSize},
                                                   {"level", Level},
                                                   {"crop", ShadedEdges},
                                                   {"zingers", Zingers},
                                                   {"align", Jitter},
                                                   {"weighting", StarvedRays},
                                                   {"hardening", Hardening}});
    constexpr auto phrases = std::to_array<Sign>({{"If frames are missing", FrameGap},
                                                  {"turns. Check", ManyTurns},
                                                  {"read another way", OtherReading},
                                                  {"little about its rotation axis", UnclearAxis},
                                                  {"may be tilted", TiltedAxis},
                                                  {"No outline of an object", NoObject},
                                                  {"cover both ends", CoveredBeam},
                                                  {"the beam is uneven", UnevenBeam},
                                                  {"unexplained. Check", PoorFit}});
    for (const auto& [option, kind] : remedies) {
        if (remedy.has(option)) return kind;
    }
    for (const auto& [phrase, kind] : phrases) {
        if (evidence.find(phrase) != std::string::npos) return kind;
    }
    return Other;
}

}  // namespace

std::string flagsOfRemedy(const Options& remedy) {
    std::string flags;
    for (const auto& [name, value] : remedy)
        flags += value == Value(true) ? fmt::format(" --{}", name) : fmt::format(" --{} {}", name, toText(value));
    return flags;
}

Doubt::Doubt(Kind ofKind, std::string seen, Options toTry)
    : kind(ofKind), evidence(std::move(seen)), remedy(std::move(toTry)), sentence(evidence + adviceFor(remedy)) {}

Doubt Doubt::stored(std::optional<Kind> kind, const std::string& sentence, Options remedy) {
    const Kind known = kind.value_or(storedKind(sentence, remedy));
    const std::string advice = adviceFor(remedy);
    Doubt doubt(known, sentence.substr(0, sentence.size() - (sentence.ends_with(advice) ? advice.size() : 0)),
                std::move(remedy));
    doubt.sentence = sentence;
    return doubt;
}

std::vector<std::string> wordsOf(Doubt::Kind /*any*/) {
    return {"other",        "axes",          "data_kind",        "angle_unit",   "many_turns", "repeated_view",
            "frame_gap",    "other_reading", "unclear_axis",     "tilted_axis",  "no_object",  "blank_views",
            "covered_beam", "uneven_beam",   "air_level",        "rings",        "poor_fit",   "pixel_size",
            "level",        "energy_order",  "attenuation_unit", "large_misfit", "cut_off",    "axes_apart",
            "shaded_edges", "zingers",       "jitter",           "starved_rays", "hardening"};
}

}  // namespace ipmscope
