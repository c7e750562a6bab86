#pragma once

#include <QDeadlineTimer>
#include <QTimer>
#include <QWidget>

#include "core/support/options.hpp"

class QCheckBox;
class QComboBox;
class QLineEdit;
class QSlider;

namespace ipmscope {

/// How a value came to be changed.
enum class Move { Entered, DragBegins, DragGoesOn };

/// What makes a slider a main control: it takes the form's whole width, under a curve of its effect.
struct WideSlider {
    /// The values that it stops at.
    std::vector<double> ladder;
    std::function<QWidget*(QSlider&)> makeCurve;
};

/// The editor for one parameter, whatever its kind. It deals in text, and leaves the checking to the parameter.
/// Its object name, and that of its main input with "-input" added, is the option's.
class OptionField final : public QWidget {
    Q_OBJECT

public:
    explicit OptionField(const Parameter& parameter, std::optional<WideSlider> wide = std::nullopt);

    /// `chosen` marks a value that the user set, which can be reset. Text that is being typed is left alone.
    void display(const std::vector<std::string>& texts, bool chosen);
    /// Puts the slider at the number in force. Where there is no fixed default, its range is relative to that.
    void displaySlider(std::optional<double> number, bool chosen);
    /// Empty for the default.
    std::vector<std::string> texts() const;
    QWidget* input() const;
    /// A wide slider has its label within it.
    bool isWide() const { return !ladder_.empty(); }
    bool isHeld() const;
    /// Whether a slider reports each move, and does not wait for a pause.
    void setFollowsDrag(bool follows) { settle_.setInterval(follows ? 0 : pause); }

signals:
    void edited(ipmscope::Move move);
    /// Its slider was let go. It took no other value while it was held.
    void released();

private:
    static constexpr int pause = 150;

    QLineEdit* addLine();
    void addFolderChoice(QLineEdit* line);
    void addSlider(std::optional<WideSlider> wide);
    void addCheckBoxes();
    void browse(QLineEdit* line);
    void commit() { commitAs(Move::Entered); }
    void commitAs(Move move);
    void displayChoice(const QString& text);
    /// Centres it on the data's own number, and stretches it for one that was chosen near its ends.
    void fitSliderTo(double number, bool chosen);
    double sliderValue(int position) const;
    int sliderPosition(double value) const;

    const Parameter& parameter_;
    QComboBox* choice_ = nullptr;
    std::vector<QLineEdit*> lines_;
    std::vector<QCheckBox*> boxes_;
    QSlider* slider_ = nullptr;
    std::vector<double> ladder_;
    Move nextMove_ = Move::DragBegins;
    /// Until then, a key or the wheel goes on with the last move.
    QDeadlineTimer moveGoesOn_;
    QAction* reset_ = nullptr;
    /// A slider commits after a short pause.
    QTimer settle_{this};
};

}  // namespace ipmscope
