#pragma once

#include <array>
#include <string_view>

namespace ipmscope {

/// A preset is a row of `presets`. The solver and the problems read its choices, never its name.
enum class Preset { Standard, Paper, Quick };

enum class StartChoice {
    Paper,   ///< the paper's fixed numbers
    Scaled,  ///< from the size of the data
};

enum class OuterTest {
    Paper,     ///< the paper's (6): residuals relative to b and c, and μ as it is
    Relative,  ///< residuals relative to their terms, and the relative gap
};

/// What happens when the outer iterations stop making progress.
enum class Safeguard { None, TightenAndRestart };

enum class Correctors {
    Paper,   ///< at least one, and every one is kept
    Judged,  ///< only while a step is short, and one that does not help is dropped
};

/// Which tolerances, limits and preconditioner a family of problems offers by default.
enum class FamilyDefaults {
    Paper,
    Tuned,
    Quick,  ///< those of an image that need only look converged; without an image, the tuned ones
};

struct PresetChoices {
    std::string_view name;
    /// Follows the name in a sentence.
    std::string_view summary;
    StartChoice start;
    OuterTest test;
    Safeguard safeguard;
    Correctors correctors;
    FamilyDefaults defaults;
    /// The programs' default rule.
    std::string_view rule;
};

/// In the order of Preset.
inline constexpr std::array presets{
    PresetChoices{"standard", "is scaled, safeguarded and quicker", StartChoice::Scaled, OuterTest::Relative,
                  Safeguard::TightenAndRestart, Correctors::Judged, FamilyDefaults::Tuned, "neighbourhood"},
    PresetChoices{"paper", "has the paper's start, test and settings", StartChoice::Paper, OuterTest::Paper,
                  Safeguard::None, Correctors::Paper, FamilyDefaults::Paper, "indicators"},
    PresetChoices{"quick", "stops tomography once its image has settled, and is otherwise standard",
                  StartChoice::Scaled, OuterTest::Relative, Safeguard::TightenAndRestart, Correctors::Judged,
                  FamilyDefaults::Quick, "neighbourhood"},
};

constexpr const PresetChoices& choicesOf(Preset preset) {
    return presets.at(static_cast<std::size_t>(preset));
}

/// The first preset if none has this name.
constexpr Preset presetNamed(std::string_view name) {
    for (std::size_t row = 0; row < presets.size(); ++row) {
        if (presets.at(row).name == name) return static_cast<Preset>(row);
    }
    return {};
}

}  // namespace ipmscope
