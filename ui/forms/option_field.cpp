#include "ui/forms/option_field.hpp"

#include <QCheckBox>
#include <QLabel>
#include <QLineEdit>
#include <QSlider>
#include <QWheelEvent>
#include <cmath>

#include "core/support/text.hpp"
#include "ui/forms/file_chooser.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

constexpr int positionsPerDecade = 20;

/// A wheel that scrolls the form must not change the values that pass under it.
template <class Input>
class WheelShy final : public Input {
protected:
    void wheelEvent(QWheelEvent* event) override { this->hasFocus() ? Input::wheelEvent(event) : event->ignore(); }
};

}  // namespace

OptionField::OptionField(const Parameter& parameter, std::optional<WideSlider> wide) : parameter_(parameter) {
    setObjectName(qString(parameter.name));
    setToolTip(richText(qString(parameter.help + " (--" + parameter.name + ")")));
    column(this, 0, 3);
    if (parameter.isChoice() || (parameter.namesFile() && !parameter.choices.empty())) {
        choice_ = new WheelShy<QComboBox>;
        choice_->setFocusPolicy(Qt::StrongFocus);
        choice_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        for (const std::string& choice : parameter.choices) choice_->addItem(qString(choice), qString(choice));
        if (parameter.namesFile()) choice_->addItem(tr("your own…"));
        layout()->addWidget(choice_);
        connect(choice_, &QComboBox::activated, this,
                [this] { choice_->currentData().isValid() ? commit() : browse(nullptr); });
    } else if (parameter.kind == Parameter::Kind::Subset) {
        addCheckBoxes();
    } else if (parameter.kind == Parameter::Kind::Flag) {
        layout()->addWidget(boxes_.emplace_back(new QCheckBox));
        connect(boxes_.front(), &QCheckBox::clicked, this, &OptionField::commit);
    } else if (parameter.slider) {
        addSlider(std::move(wide));
    } else {
        layout()->addWidget(addLine());
        if (parameter.kind == Parameter::Kind::Files) layout()->addWidget(addLine());
    }
    named(input(), objectName() + "-input", qString(parameter.label))
        ->setAccessibleDescription(qString(parameter.help));
}

QWidget* OptionField::input() const {
    if (choice_ != nullptr) return choice_;
    return lines_.empty() ? static_cast<QWidget*>(boxes_.front()) : lines_.front();
}

QLineEdit* OptionField::addLine() {
    auto* line = named(new QLineEdit, objectName() + "-second", tr("%1, second").arg(qString(parameter_.label)));
    line->setPlaceholderText(lines_.empty() ? qString(parameter_.whenAbsent) : tr("a second energy"));
    if (parameter_.namesFile()) {
        QAction* choose = line->addAction(iconOf(Glyph::Browse), QLineEdit::TrailingPosition);
        choose->setToolTip(tr("Choose a file"));
        connect(choose, &QAction::triggered, this, [this, line] { browse(line); });
        if (parameter_.takesFolder) addFolderChoice(line);
    } else if (!parameter_.slider) {
        reset_ = line->addAction(iconOf(Glyph::Reset), QLineEdit::TrailingPosition);
        reset_->setToolTip(tr("Back to the default; emptying the field does the same"));
        reset_->setVisible(false);
        connect(reset_, &QAction::triggered, this, [this, line] {
            line->clear();
            commit();
        });
    }
    connect(line, &QLineEdit::editingFinished, this, [this, line] {
        if (line->isModified()) commit();
    });
    return lines_.emplace_back(line);
}

void OptionField::addFolderChoice(QLineEdit* line) {
    QAction* choose = line->addAction(iconOf(Glyph::Frames), QLineEdit::TrailingPosition);
    choose->setToolTip(tr("Choose a folder of frames"));
    connect(choose, &QAction::triggered, this, [this, line] {
        askForFolder(this, qString(parameter_.label), [this, line](const QString& path) {
            line->setText(path);
            commit();
        });
    });
}

bool OptionField::isHeld() const {
    return slider_ != nullptr && slider_->isSliderDown();
}

void OptionField::addSlider(std::optional<WideSlider> wide) {
    slider_ =
        named(new WheelShy<QSlider>, objectName() + "-slider", tr("%1, slider").arg(qString(parameter_.label)));
    slider_->setOrientation(Qt::Horizontal);
    slider_->setFocusPolicy(Qt::StrongFocus);
    if (wide) ladder_ = std::move(wide->ladder);
    slider_->setRange(sliderPosition(parameter_.slider->first), sliderPosition(parameter_.slider->second));
    QLineEdit* line = addLine();
    line->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    auto* lines = static_cast<QVBoxLayout*>(layout());
    if (wide) {
        slider_->setPageStep(3);
        QHBoxLayout* title = row({makeLabel(qString(parameter_.label), "title"),
                                  makeLabel(qString(parameter_.caption), "muted"), nullptr, line});
        line->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
        line->setMaximumWidth(fontMetrics().horizontalAdvance("0.00015") * 3 / 2);
        lines->setSpacing(0);
        lines->addSpacing(3);
        lines->addLayout(title);
        lines->addWidget(wide->makeCurve(*slider_));
        lines->addWidget(slider_);
        setTabOrder(line, slider_);
    } else {
        QHBoxLayout* pair = row({slider_, line});
        pair->setStretch(0, 6);
        pair->setStretch(1, 7);
        lines->addLayout(pair);
    }

    settle_.setObjectName("settle");
    settle_.setSingleShot(true);
    settle_.setInterval(pause);
    connect(&settle_, &QTimer::timeout, this, [this] { commitAs(std::exchange(nextMove_, Move::DragGoesOn)); });
    connect(slider_, &QSlider::sliderPressed, this, [this] { nextMove_ = Move::DragBegins; });
    connect(slider_, &QSlider::sliderReleased, this, &OptionField::released);
    connect(slider_, &QSlider::valueChanged, this, [this, line](int position) {
        line->setText(
            QString::number(sliderValue(position), 'g', parameter_.kind == Parameter::Kind::Real ? 2 : 9));
        if (!isHeld() && moveGoesOn_.hasExpired()) nextMove_ = Move::DragBegins;
        moveGoesOn_.setRemainingTime(qint64{5} * pause);
        settle_.start();
    });
}

void OptionField::addCheckBoxes() {
    auto* grid = new QGridLayout;
    grid->setSpacing(2);
    for (const std::string& choice : parameter_.choices) {
        auto* box = named(new QCheckBox(qString(choice)), objectName() + "-" + qString(choice),
                          qString(parameter_.label + " " + choice));
        grid->addWidget(box, static_cast<int>(boxes_.size()) / 2, static_cast<int>(boxes_.size()) % 2);
        connect(box, &QCheckBox::clicked, this, &OptionField::commit);
        boxes_.push_back(box);
    }
    static_cast<QVBoxLayout*>(layout())->addLayout(grid);
}

double OptionField::sliderValue(int position) const {
    if (isWide()) return ladder_.at(static_cast<std::size_t>(position));
    return parameter_.kind == Parameter::Kind::Real ? std::pow(10, 1.0 * position / positionsPerDecade) : position;
}

int OptionField::sliderPosition(double value) const {
    value = std::clamp(value, 1e-300, 1e300);
    if (isWide()) {
        const auto nearest =
            std::ranges::min_element(ladder_, {}, [&](double rung) { return std::abs(std::log(rung / value)); });
        return static_cast<int>(nearest - ladder_.begin());
    }
    if (parameter_.fallback) value = std::clamp(value, parameter_.slider->first, parameter_.slider->second);
    return qRound(parameter_.kind == Parameter::Kind::Real ? positionsPerDecade * std::log10(value) : value);
}

void OptionField::browse(QLineEdit* line) {
    askForFiles(this, qString(parameter_.label), {}, line == nullptr, [this, line](const QStringList& paths) {
        if (line != nullptr) {
            line->setText(paths.front());
        } else {
            display({paths.join(u',').toStdString()}, true);
        }
        commit();
    });
}

void OptionField::commitAs(Move move) {
    for (QLineEdit* line : lines_) line->setModified(false);
    emit edited(move);
}

void OptionField::displayChoice(const QString& text) {
    if (!text.isEmpty() && choice_->findData(text) < 0)
        choice_->insertItem(choice_->count() - 1, text.section(u'/', -1), text);
    choice_->setCurrentIndex(text.isEmpty() ? -1 : choice_->findData(text));
}

void OptionField::display(const std::vector<std::string>& texts, bool chosen) {
    const std::string first = texts.empty() ? "" : texts.front();
    if (choice_ != nullptr) displayChoice(qString(first));
    for (QCheckBox* box : boxes_)
        box->setChecked(parameter_.kind == Parameter::Kind::Flag
                            ? first == toText(true)
                            : qString(first).split(u',').contains(box->text()));
    if (settle_.isActive() || isHeld()) return;

    const std::optional<double> number = parseNumber(first);
    for (std::size_t k = 0; k < lines_.size(); ++k) {
        const QString text = number && !chosen && parameter_.kind == Parameter::Kind::Real
                                 ? QString::number(*number, 'g', slider_ != nullptr ? 3 : 6)
                                 : qString(k < texts.size() ? texts[k] : "");
        if (lines_[k]->isModified() || lines_[k]->text() == text) continue;
        lines_[k]->setText(text);
        if (!parameter_.namesFile()) lines_[k]->setCursorPosition(0);
    }
    if (lines_.size() > 1) lines_.back()->setVisible(!texts.empty());
    if (reset_ != nullptr) reset_->setVisible(chosen);
}

void OptionField::displaySlider(std::optional<double> number, bool chosen) {
    if (slider_ == nullptr || settle_.isActive() || isHeld()) return;
    const QSignalBlocker quiet(slider_);
    if (!parameter_.fallback) {
        slider_->setVisible(number.has_value());
        if (number > 0) fitSliderTo(*number, chosen);
    }
    if (number) slider_->setValue(sliderPosition(*number));
}

void OptionField::fitSliderTo(double number, bool chosen) {
    const int position = sliderPosition(number);
    constexpr int margin = positionsPerDecade / 2;
    const bool isNear =
        position > slider_->minimum() - positionsPerDecade && position < slider_->maximum() + positionsPerDecade;
    if (chosen && isNear)
        return slider_->setRange(std::min(slider_->minimum(), position - margin),
                                 std::max(slider_->maximum(), position + margin));
    slider_->setRange(sliderPosition(number * parameter_.slider->first),
                      sliderPosition(number * parameter_.slider->second));
}

std::vector<std::string> OptionField::texts() const {
    if (choice_ != nullptr) return {choice_->currentData().toString().toStdString()};
    std::vector<std::string> found;
    if (parameter_.kind == Parameter::Kind::Flag)
        return boxes_.front()->isChecked() ? std::vector{toText(true)} : found;
    for (const QCheckBox* box : boxes_) {
        if (box->isChecked()) found.push_back(box->text().toStdString());
    }
    if (!boxes_.empty()) return {join(found, ",")};
    for (const QLineEdit* line : lines_) {
        if (!line->text().trimmed().isEmpty()) found.push_back(line->text().toStdString());
    }
    return found;
}

}  // namespace ipmscope
