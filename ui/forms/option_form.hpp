#pragma once

#include "core/support/error.hpp"
#include "ui/forms/option_field.hpp"

class QGridLayout;
class QLabel;
class QToolButton;

namespace ipmscope {

/// A message of the core for the window: each "--option" becomes the label that it has in a form.
QString withLabels(const std::string& notice, const std::vector<Parameter>& parameters);
InputError withLabels(const InputError& error, const std::vector<Parameter>& parameters);

/// A form made from declared parameters. Those that are not prominent fold away under "More".
class OptionForm final : public QWidget {
    Q_OBJECT

public:
    enum class Place { Front, More, Nowhere };

    /// The parameters must outlive it. With `widen`, its sliders are wide and stand last before "More".
    OptionForm(const std::vector<Parameter>& parameters, bool folds,
               const std::function<WideSlider(const Parameter&)>& widen = {});

    /// The least, so that the fields of several forms line up.
    static int labelWidth(const QFontMetrics& metrics) { return metrics.horizontalAdvance("Image size") + 4; }

    /// Shows what the user chose, and for the rest what is in force. A field with an error keeps its text.
    void display(const Options& chosen, const Options& inForce);
    /// Says where each option is shown. One with an error is shown in any case.
    void arrange(const std::function<Place(const Parameter&)>& placeOf);
    void setFollowsDrag(bool follows);
    bool isHeld() const;
    /// Puts the message beside its option. Returns false if that is not in this form.
    bool showError(const InputError& error);
    void clearErrors();

signals:
    /// `value` has passed the parameter's checks; it is absent for the default.
    void edited(const std::string& name, const std::optional<ipmscope::Value>& value, ipmscope::Move move);
    void released();

private:
    struct Row {
        const Parameter* parameter;
        QLabel* label;
        OptionField* field;
        QLabel* error;
        /// Whether the field holds text that is no value of its parameter.
        bool unparsed = false;
        bool chosen = false;
        Place place = Place::Front;
    };

    void addRow(const Parameter& parameter, std::optional<WideSlider> wide = std::nullopt);
    void take(Row& row, Move move);
    void updateRows();

    const std::vector<Parameter>& parameters_;
    /// Not a QFormLayout, which in Qt 6.4 corrupts memory when rows are hidden.
    QGridLayout* layout_;
    QToolButton* more_ = nullptr;
    std::vector<Row> rows_;
};

}  // namespace ipmscope
