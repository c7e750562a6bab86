#pragma once

#include <string>
#include <vector>

#include "core/support/options.hpp"

namespace ipmscope {

/// What was decided for the user, or looks wrong in the input.
struct Notice {
    enum class Kind {
        /// From a release that did not keep the kind.
        Other,
        /// What the reader of a file decided; the data keep these as sentences.
        Reading,
        ChangedFile,
        StandIn,
        TraceColumns,
        TraceStart,
        // About a scan.
        DataKind,
        OpenBeam,
        DeadPixels,
        ZeroReadings,
        MissingReadings,
        EmptyViews,
        Materials,
        NoAir,
        AngleUnit,
        OwnAngles,
        Axis,
        Width,
        Weight,
        SharedGeometry,
        SharedWeight,
        ConeBeam,
        AxisTilt,
        ShrunkMaterial,
        /// About where gathered results came from.
        Origin,
        // About a scan's mending.
        Zingers,
        Alignment,
        Hardening,
        /// That a choice of preconditioner cannot matter.
        Preconditioner,
        /// That a study lacks the functions that a run used.
        LostCode,
        NotQuiteConvex,
    };

    Kind kind = Kind::Other;
    std::string sentence;
    /// The numbers and choices that the sentence gives, by name.
    Options values{};

    bool operator==(const Notice&) const = default;
};

/// The names that files know the kinds by.
std::vector<std::string> wordsOf(Notice::Kind any);

std::vector<Notice> noticesOf(Notice::Kind kind, const std::vector<std::string>& sentences);

/// Of notices or doubts.
template <class Remark>
std::vector<std::string> sentencesOf(const std::vector<Remark>& remarks) {
    std::vector<std::string> sentences;
    sentences.reserve(remarks.size());
    for (const Remark& remark : remarks) sentences.push_back(remark.sentence);
    return sentences;
}

}  // namespace ipmscope
