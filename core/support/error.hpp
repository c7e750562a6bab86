#pragma once

#include <stdexcept>
#include <stop_token>
#include <string>
#include <utility>

namespace ipmscope {

/// Something that the user can put right. The message names the cause.
class InputError : public std::runtime_error {
public:
    explicit InputError(const std::string& message, std::string option = {})
        : std::runtime_error(message), option_(std::move(option)) {}

    /// The option at fault, if there is one, so that a form can show the message beside it.
    const std::string& option() const { return option_; }

private:
    std::string option_;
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
