#pragma once

#include "ui/window/main_window.hpp"

/// What the program and the Python module both do around the window.
namespace ipmscope {

/// Before there is a QApplication. Returns false if the window needs a display, and there is none.
bool choosePlatform(bool staysOffScreen, bool endsByItself);

/// Names and styles the QApplication. Returns whether the desktop's own palette was dark.
bool setUpApplication();

/// To "WIDTHxHEIGHT". Throws InputError.
void resizeTo(MainWindow& window, const std::string& size);

/// What ends the wait for a window, besides the end of its work.
struct Waiting {
    std::stop_token stop{};
    /// Whether a failure is thrown. Otherwise it stays on screen.
    bool throwsFailure = true;
};

/// Runs the event loop until all work is done and shown. Throws InputError or Cancelled.
void settle(MainWindow& window, const Waiting& waiting = {});

/// As a PNG file, once the window has settled.
void takeScreenshot(MainWindow& window, const std::string& path, const Waiting& waiting = {});

}  // namespace ipmscope
