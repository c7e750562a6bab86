#pragma once

#include <cstddef>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <utility>

namespace ipmscope {

/// What is known of an error apart from its wording. Code that reacts to an error reads this, never the message.
struct Fault {
    enum class Kind {
        Input,        ///< the same input will always fail in the same way
        UnknownName,  ///< the same, for a word that names nothing; `value` has the word
        Memory,       ///< the machine is short of it
        System,       ///< the machine could not open, read or write something
    };

    Kind kind = Kind::Input;
    /// The option at fault, if there is one, so that a form can show the message beside it.
    std::string option{};
    /// Counted from 1, in the text that was read; 0 if no line is at fault.
    std::size_t line = 0;
    std::string value{};

    /// Whether the same input may work at another time, or on another machine.
    bool isPassing() const { return kind == Kind::Memory || kind == Kind::System; }
};

/// Something that the user can put right. The message names the cause.
class InputError : public std::runtime_error {
public:
    explicit InputError(const std::string& message, std::string option = {})
        : std::runtime_error(message), fault_{.option = std::move(option)} {}
    InputError(Fault fault, const std::string& message) : std::runtime_error(message), fault_(std::move(fault)) {}

    const Fault& fault() const { return fault_; }
    const std::string& option() const { return fault_.option; }
    /// The same fault with `context` before its message, and if one is given, put down to `option`.
    InputError within(const std::string& context, const std::string& option = {}) const {
        Fault placed = fault_;
        if (!option.empty()) placed.option = option;
        return {std::move(placed), context + what()};
    }

private:
    Fault fault_;
};

/// Unwinds work that was asked to stop. It is not a failure.
class Cancelled : public std::exception {
public:
    const char* what() const noexcept override { return "cancelled"; }
};

inline void throwIfCancelled(const std::stop_token& stop) {
    if (stop.stop_requested()) throw Cancelled();
}

}  // namespace ipmscope
