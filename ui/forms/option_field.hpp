#pragma once

#include <QTimer>
#include <QWidget>

#include "core/support/options.hpp"

class QCheckBox;
class QComboBox;
class QLineEdit;
class QSlider;

namespace ipmscope {

/// The editor for one parameter, whatever its kind. It deals in text, and leaves the checking to the parameter.
/// Its object name, and that of its main input with "-input" added, is the option's.
class OptionField final : public QWidget {
    Q_OBJECT

public:
    explicit OptionField(const Parameter& parameter);

    /// `chosen` marks a value that the user set, which can be reset. Text that is being typed is left alone.
    void display(const std::vector<std::string>& texts, bool chosen);
    /// Puts the slider at the number in force. Where there is no fixed default, its range is relative to that.
    void displaySlider(std::optional<double> number, bool chosen);
    /// Empty for the default.
    std::vector<std::string> texts() const;
    QWidget* input() const;

signals:
    void edited();

private:
    QLineEdit* addLine();
    void addFolderChoice(QLineEdit* line);
    void addSlider();
    void addCheckBoxes();
    void browse(QLineEdit* line);
    void commit();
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
    QAction* reset_ = nullptr;
    /// A slider commits after a short pause.
    QTimer settle_{this};
};

}  // namespace ipmscope
