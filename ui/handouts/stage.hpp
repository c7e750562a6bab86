#pragma once

#include "ui/images/result_panel.hpp"
#include "ui/lessons/lesson_player.hpp"
#include "ui/window/view_stack.hpp"

namespace ipmscope {

/// Told what share of an export is done. It throws Cancelled to end the export.
using ExportProgress = std::function<void(double share)>;

/// Turns the views and the images to what a lesson's scene shows.
void showScene(const LessonScene& scene, ViewStack& views, ResultPanel& results);

/// A workbench with its views that is never on screen. An export goes through it, and leaves the user's own alone.
class Stage final : public QWidget {
public:
    explicit Stage(ExportProgress progress);
    ~Stage() override;

    /// Waits until all work is done and drawn. Throws InputError if some of it failed, and Cancelled.
    void settle();

    Workbench workbench;
    LessonPlayer player{workbench};
    ViewStack* const views;
    ResultPanel* const results;
    double shareDone = 0;

private:
    ExportProgress progress_;
    std::optional<InputError> failure_;
};

}  // namespace ipmscope
