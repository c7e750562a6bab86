#pragma once

#include "core/support/options.hpp"

namespace ipmscope {

/// A reason not to trust a result, although the solver may be right.
struct Doubt {
    enum class Kind {
        Other,
        // The scan may be read wrongly.
        Axes,
        DataKind,
        AngleUnit,
        ManyTurns,
        RepeatedView,
        FrameGap,
        OtherReading,
        UnclearAxis,
        TiltedAxis,
        // It has a flaw.
        NoObject,
        BlankViews,
        CoveredBeam,
        UnevenBeam,
        AirLevel,
        Rings,
        PoorFit,
        // The image does not suit it.
        PixelSize,
        Level,
        // The materials do not explain it.
        EnergyOrder,
        AttenuationUnit,
        LargeMisfit,
        CutOff,
        AxesApart,
        // Physics and mechanics have spoilt it.
        ShadedEdges,
        Zingers,
        Jitter,
        StarvedRays,
        Hardening,
    };

    Doubt(Kind ofKind, std::string seen, Options toTry = {});
    /// From what a file keeps of it. Earlier releases did not keep the kind.
    static Doubt stored(std::optional<Kind> kind, const std::string& sentence, Options remedy);

    Kind kind;
    /// What was seen. Each front end offers the remedy in its own way.
    std::string evidence;
    /// Empty where only the user can tell what to set.
    Options remedy;
    /// The evidence and then the remedy as flags, for the command line and for files.
    std::string sentence;

    bool operator==(const Doubt&) const = default;
};

/// As they are typed, each after a space.
std::string flagsOfRemedy(const Options& remedy);

/// The names that files know the kinds by.
std::vector<std::string> wordsOf(Doubt::Kind any);

}  // namespace ipmscope
