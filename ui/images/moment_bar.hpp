#pragma once

#include <QTimer>
#include <QWidget>
#include <functional>
#include <optional>

class QCheckBox;
class QLabel;
class QSlider;
class QSpinBox;

namespace ipmscope {

/// Chooses the moment of a run that the images show: an outer iteration, an amount of work, or the inner iteration
/// under the plot's cursor. It shows the controls for one of these at a time.
class MomentBar final : public QWidget {
    Q_OBJECT

public:
    /// Playing goes on only while `isWaiting` is false.
    explicit MomentBar(std::function<bool()> isWaiting);

    /// Without `wanted` the slider stays where it is, or if that is its end, at its end.
    void showOuters(int last, bool hasEnded, std::optional<int> wanted);
    /// The slider is logarithmic, since the images change most early on.
    void showWork(long long work, long long least, long long most);
    void showInspected(int outer, int inner);
    void offerCursor(bool offered);

    void goToEnd();
    int outer() const;
    bool isAtEnd() const;
    bool followsCursor() const;

signals:
    /// By the user.
    void outerMoved();
    void workMoved(long long work);
    void cursorToggled();

private:
    enum class Mode { Outer, Work, Inspected };

    void setMode(Mode mode);
    QSlider& slider() const { return mode_ == Mode::Work ? *workSlider_ : *outer_; }

    Mode mode_ = Mode::Outer;
    QAction* play_;
    QWidget* playButton_;
    QSlider* outer_;
    QSlider* workSlider_;
    QSpinBox* work_;
    QLabel* moment_;
    QCheckBox* atCursor_;
    QTimer playTimer_;
};

}  // namespace ipmscope
