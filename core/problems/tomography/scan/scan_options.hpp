#pragma once

#include "core/problems/tomography/scan/scan_guess.hpp"
#include "core/problems/tomography/tomography_options.hpp"

namespace ipmscope {

/// The largest a of --hardening.
constexpr double mostHardening = 100;

enum class AngleUnit { Degrees, Radians };
inline std::vector<std::string> wordsOf(AngleUnit /*any*/) {
    return {"deg", "rad"};
}

enum class Turn { Forward, Reversed };
inline std::vector<std::string> wordsOf(Turn /*any*/) {
    return {"forward", "reversed"};
}

enum class Air { Zero, Edges };
inline std::vector<std::string> wordsOf(Air /*any*/) {
    return {"zero", "edges"};
}

enum class Rings { Keep, Remove };
inline std::vector<std::string> wordsOf(Rings /*any*/) {
    return {"keep", "remove"};
}

enum class Zingers { Keep, Remove };
inline std::vector<std::string> wordsOf(Zingers /*any*/) {
    return {"keep", "remove"};
}

enum class Align { Off, Auto };
inline std::vector<std::string> wordsOf(Align /*any*/) {
    return {"off", "auto"};
}

enum class Weighting { None, Counts };
inline std::vector<std::string> wordsOf(Weighting /*any*/) {
    return {"none", "counts"};
}

/// What is absent here is taken from the files or worked out from the data, if the scan needs it.
struct ScanOptions : TomographyOptions {
    std::optional<std::string> file;
    std::optional<std::vector<std::string>> sinogram;
    std::optional<std::string> axes;
    std::optional<int> slice;
    std::optional<DataKind> data;
    std::optional<double> white;
    std::optional<SinogramLayout> layout;
    std::optional<std::string> angleRange;
    bool includeStop;
    std::optional<std::string> angleFile;
    std::optional<AngleUnit> angleUnit;
    Turn turn;
    std::optional<double> binSize;
    std::optional<double> pixelSize;
    std::optional<NumberOrAuto> axisOffset;
    std::optional<NumberOrAuto> axisTilt;
    std::optional<std::string> dropViews;
    Air air;
    Rings rings;
    int every;
    int binning;
    std::optional<std::string> crop{};
    Zingers zingers = Zingers::Keep;
    Align align = Align::Off;
    std::optional<NumberOrAuto> hardening{};
    std::optional<NumberOrAuto> hardeningHigh{};
    std::optional<Weighting> weighting{};
    std::optional<std::string> lengthUnit{};

    bool hasAnglesFirst() const { return layout == SinogramLayout::AnglesFirst; }
    bool isInRadians() const { return angleUnit == AngleUnit::Radians; }
    /// START and STOP of `angleRange`, which must be there. Throws InputError.
    Vector endsOfRange() const { return numbersIn(angleRange.value(), "angle-range", 2, ':'); }
};

const OptionTable<ScanOptions>& scanOptions();

}  // namespace ipmscope
