#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace ipmscope {

using Value = std::variant<bool, std::int64_t, double, std::string, std::vector<std::string>>;

/// A value as one would type it.
std::string toText(const Value& value);

/// The choice that stands for a function of the user's own, which only a program can give.
constexpr const char* ownChoice = "own";

class Options;

/// One option, declared once. Flags, forms, validation and saved files all come from this.
struct Parameter {
    enum class Kind {
        Flag,
        Integer,
        Real,
        Choice,
        Subset,  ///< some of `choices`, separated by commas
        Text,
        File,
        Files,  ///< may be given more than once
    };

    std::string name{};
    std::string label{};
    Kind kind = Kind::Real;
    std::string help{};
    /// Absent where the default depends on the family, the preset or the data.
    std::optional<Value> fallback{};
    double least = -std::numeric_limits<double>::infinity();
    double most = std::numeric_limits<double>::infinity();
    /// For an integer, the only values allowed. For a real or a file, words that may stand in its place.
    std::vector<std::string> choices{};
    /// What an empty field says: what holds without a value, or when one is needed.
    std::string whenAbsent{};
    /// Whether a form shows it without being asked for more.
    bool prominent = false;
    /// The range worth exploring with a slider; logarithmic for reals. Without a fallback, it is relative to the
    /// value in force.
    std::optional<std::pair<double, double>> slider{};
    /// Whether a change means that the problem's files must be read again; a file's name always does.
    bool affectsImport = false;
    /// False for an option of a family that only changes how its problem is solved.
    bool affectsProblem = true;
    /// Options that no longer apply once this one is changed; a form drops them.
    std::vector<std::string> excludes{};
    /// What was in force in studies that were saved before there was this option.
    std::optional<Value> inOlderStudies{};
    /// For a file, whether a folder will do.
    bool takesFolder = false;
    /// For a text: throws InputError if it is no value.
    void (*check)(std::string_view) = nullptr;
    /// For a text of many lines, which no form shows.
    bool hasOwnEditor = false;
    /// Whether all slices of a volume take the value that was settled for one of them.
    bool sharedBySlices = false;
    /// Whether it goes into the settings' `preconditionerOptions`.
    bool tunesPreconditioner = false;
    /// For an option that does not always have an effect: what it needs and the options in force lack, such as
    /// "two energies". Empty where it has one.
    std::string (*lacks)(const Options& inForce) = nullptr;
    /// Where the label is only a symbol, the few words that stand beside it.
    std::string caption{};
    /// For a choice: whether it also takes `ownChoice`, which no list offers.
    bool takesOwn = false;

    bool namesFile() const { return kind == Kind::File || kind == Kind::Files; }
    bool isChoice() const { return kind == Kind::Choice || (kind == Kind::Integer && !choices.empty()); }

    /// Throws an InputError that names the option, the value and the rule.
    Value parse(std::string_view text) const;
};

const Parameter* findParameter(const std::vector<Parameter>& parameters, std::string_view name);

/// Named values. The typed getters expect the value to be there.
class Options {
public:
    using Map = std::map<std::string, Value, std::less<>>;

    Options() = default;
    Options(std::initializer_list<Map::value_type> values) : values_(values) {}

    bool has(std::string_view name) const { return values_.contains(name); }
    const Value& at(std::string_view name) const;
    bool flag(std::string_view name) const;
    int integer(std::string_view name) const;
    double real(std::string_view name) const;
    std::string text(std::string_view name) const;
    std::vector<std::string> texts(std::string_view name) const;
    /// Whether the option is there and reads as `word`.
    bool is(std::string_view name, std::string_view word) const;

    void set(const std::string& name, Value value) { values_[name] = std::move(value); }
    void setDefault(const std::string& name, const Value& value) { values_.try_emplace(name, value); }
    void setDefaults(const Options& defaults) { values_.insert(defaults.begin(), defaults.end()); }
    void erase(const std::string& name) { values_.erase(name); }

    Map::const_iterator begin() const { return values_.begin(); }
    Map::const_iterator end() const { return values_.end(); }
    bool operator==(const Options&) const = default;

private:
    Map values_;
};

/// Sets each parameter that has a fallback and no value.
void addFallbacks(const std::vector<Parameter>& parameters, Options& options);

/// Exactly `count` finite numbers from the `text` of the option `name`, such as "1,2,3" or "0:180".
std::vector<double> numbersIn(std::string_view text, const std::string& name, std::size_t count, char separator);

}  // namespace ipmscope
