#pragma once

#include "core/problems/doubt.hpp"

namespace ipmscope {

/// What came of a doubt's remedy under --mend auto.
struct Remedy {
    enum class Outcome {
        Kept,
        /// It did not help, or could not be applied.
        Rejected,
        /// It would have changed an option that the user gave.
        NotTried,
    };

    /// A share that a flaw raises, without the remedy and with it.
    struct Measure {
        std::string name{};
        double before = 0;
        double after = 0;

        bool operator==(const Measure&) const = default;
    };

    static Remedy tried(const Doubt& doubt, Outcome outcome, Measure measure);
    /// `reason` is the middle of a sentence.
    static Remedy unmeasured(const Doubt& doubt, Outcome outcome, const std::string& reason);

    /// Such as "Kept --align auto: …".
    std::string sentence() const;

    Doubt::Kind doubt = Doubt::Kind::Other;
    Options options{};
    Outcome outcome = Outcome::NotTried;
    /// The end of a sentence. Each front end names the options in its own way.
    std::string reason{};
    /// Without a name if nothing was measured.
    Measure measure{};

    bool operator==(const Remedy&) const = default;
};

/// The names that files know the outcomes by.
std::vector<std::string> wordsOf(Remedy::Outcome any);

/// "Kept", "Rejected" or "Did not try".
const char* verbOf(Remedy::Outcome outcome);

}  // namespace ipmscope
