#pragma once

#include "core/support/typed_value.hpp"

namespace ipmscope {

/// A parameter, and the field of the struct `Typed` that holds its value.
template <class Typed>
struct Option {
    /// One that the struct has no field for, since only the solver or an importer reads it.
    explicit Option(Parameter declared) : parameter(std::move(declared)) {}

    /// The kind of a flag, an integer or a choice follows from the field's type, and so do a choice's words.
    template <class Type, class Owner>
    Option(Type Owner::*field, Parameter declared) : parameter(declaredFor<Type>(std::move(declared))) {
        read = [field](const Parameter& own, const Options& options, Typed& typed) {
            const bool fallsBack = own.fallback && !options.has(own.name);
            typed.*field = valueAs<Type>(own, fallsBack ? *own.fallback : options.at(own.name));
        };
        written = [field](const Typed& typed) { return asValue(typed.*field); };
    }

    /// The same for one that may be absent.
    template <class Type, class Owner>
    Option(std::optional<Type> Owner::*field, Parameter declared)
        : parameter(declaredFor<Type>(std::move(declared))) {
        read = [field](const Parameter& own, const Options& options, Typed& typed) {
            if (options.has(own.name)) typed.*field = valueAs<Type>(own, options.at(own.name));
        };
        written = [field](const Typed& typed) {
            return typed.*field ? std::optional(asValue(*(typed.*field))) : std::nullopt;
        };
    }

    /// One of a base of the struct.
    template <class Base>
    explicit Option(const Option<Base>& other) : parameter(other.parameter) {
        if (other.read) std::tie(read, written) = std::tie(other.read, other.written);
    }

    Parameter parameter;
    std::function<void(const Parameter&, const Options&, Typed&)> read;
    std::function<std::optional<Value>(const Typed&)> written;

private:
    template <class Type>
    static Parameter declaredFor(Parameter declared) {
        if constexpr (std::is_same_v<Type, bool>) declared.kind = Parameter::Kind::Flag;
        if constexpr (std::is_same_v<Type, int>) declared.kind = Parameter::Kind::Integer;
        if constexpr (std::is_enum_v<Type>) {
            declared.kind = Parameter::Kind::Choice;
            declared.choices = wordsOf(Type());
        }
        return declared;
    }
};

/// Options that are declared together, and the way from their values to the struct `Typed` and back.
template <class Typed>
class OptionTable {
public:
    OptionTable(std::initializer_list<Option<Typed>> options) : options_(options) {}

    /// Takes in the table of the struct or of a base, or parameters without fields: last, or after so many.
    template <class Declarations>
    OptionTable with(const Declarations& more, std::optional<std::ptrdiff_t> place = std::nullopt) const {
        OptionTable all = *this;
        auto at = all.options_.begin() + place.value_or(std::ssize(options_));
        for (const auto& declared : more) at = all.options_.emplace(at, declared) + 1;
        return all;
    }

    auto begin() const { return options_.begin(); }
    auto end() const { return options_.end(); }

    std::vector<Parameter> parameters() const {
        std::vector<Parameter> all(options_.size());
        std::ranges::transform(options_, all.begin(), &Option<Typed>::parameter);
        return all;
    }

    /// Throws InputError if a field that is not optional has neither a value nor a fallback.
    Typed read(const Options& options) const {
        Typed typed{};
        for (const Option<Typed>& option : options_) {
            if (option.read) option.read(option.parameter, options, typed);
        }
        return typed;
    }

    /// Calls `decide` with the options as a struct, and puts what it has changed there back into `inForce`.
    template <class Decide>
    auto settle(Options& inForce, const Decide& decide) const {
        const Typed asked = read(inForce);
        Typed settled = asked;
        auto result = decide(settled);
        for (const Option<Typed>& option : options_) {
            if (!option.written) continue;
            if (const auto value = option.written(settled); value && value != option.written(asked))
                inForce.set(option.parameter.name, *value);
        }
        return result;
    }

private:
    std::vector<Option<Typed>> options_;
};

}  // namespace ipmscope
