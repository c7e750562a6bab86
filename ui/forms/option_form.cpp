#include "ui/forms/option_form.hpp"

#include <QGridLayout>
#include <QRegularExpression>

#include "core/support/text.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

std::optional<double> numberIn(const Options& options, const std::string& name) {
    return options.has(name) ? parseNumber(toText(options.at(name))) : std::nullopt;
}

}  // namespace

QString withLabels(const std::string& notice, const std::vector<Parameter>& parameters) {
    QString text = qString(notice);
    for (const Parameter& parameter : parameters)
        text.replace(QRegularExpression(qString("(?<=^| )--" + parameter.name + "(?![a-z0-9-])")),
                     qString("“" + parameter.label + "”"));
    return text;
}

InputError withLabels(const InputError& error, const std::vector<Parameter>& parameters) {
    return InputError(withLabels(error.what(), parameters).toStdString(), error.option());
}

OptionForm::OptionForm(const std::vector<Parameter>& parameters, bool folds,
                       const std::function<WideSlider(const Parameter&)>& widen)
    : parameters_(parameters), layout_(new QGridLayout(this)) {
    layout_->setContentsMargins({});
    layout_->setHorizontalSpacing(8);
    layout_->setVerticalSpacing(4);
    layout_->setColumnStretch(1, 1);
    const auto isWide = [&](const Parameter& parameter) { return widen && parameter.slider; };
    for (const Parameter& parameter : parameters) {
        if ((parameter.prominent || !folds) && !isWide(parameter)) addRow(parameter);
    }
    for (const bool prominent : {true, false}) {
        for (const Parameter& parameter : parameters) {
            if (isWide(parameter) && parameter.prominent == prominent) addRow(parameter, widen(parameter));
        }
    }
    if (folds) {
        more_ = named(new QToolButton, "more", tr("More options"));
        more_->setToolTip(tr("Show or hide the settings that are needed less often"));
        more_->setCheckable(true);
        more_->setAutoRaise(true);
        layout_->addWidget(more_, layout_->rowCount(), 0, 1, 2);
        connect(more_, &QToolButton::toggled, this, &OptionForm::updateRows);
        for (const Parameter& parameter : parameters) {
            if (!parameter.prominent && !isWide(parameter)) addRow(parameter);
        }
    }
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);
    updateRows();
}

void OptionForm::addRow(const Parameter& parameter, std::optional<WideSlider> wide) {
    // The window has its own switches for what is recorded, and its own way to the other methods' images.
    if (parameter.kind == Parameter::Kind::Flag && !parameter.affectsProblem) return;
    if (parameter.hasOwnEditor) return;
    const std::size_t index = rows_.size();
    auto* label = new QLabel(richText(qString(parameter.label)));
    QLabel* error = named(makeLabel({}, "error", true), qString(parameter.name) + "-error", {});
    Row& row = rows_.emplace_back(Row{&parameter, label, new OptionField(parameter, std::move(wide)), error});
    if (!parameter.prominent) row.place = Place::More;
    label->setToolTip(row.field->toolTip());
    label->setBuddy(row.field->input());
    label->setMinimumWidth(labelWidth(fontMetrics()));
    const int place = layout_->rowCount();
    layout_->addWidget(label, place, 0);
    layout_->addWidget(row.field, place, row.field->isWide() ? 0 : 1, 1, row.field->isWide() ? 2 : 1);
    layout_->addWidget(error, place + 1, 0, 1, 2);
    connect(row.field, &OptionField::released, this, &OptionForm::released);
    connect(row.field, &OptionField::edited, this, [this, index](Move move) { take(rows_[index], move); });
}

void OptionForm::updateRows() {
    if (more_ != nullptr) {
        const auto set =
            std::ranges::count_if(rows_, [](const Row& row) { return row.chosen && row.place == Place::More; });
        const QString folded = set > 0 ? tr("More (%1 set) ▾").arg(set) : tr("More ▾");
        more_->setText(more_->isChecked() ? tr("Fewer ▴") : folded);
    }
    for (const Row& row : rows_) {
        const bool hasError = !row.error->text().isEmpty();
        const bool isUnfolded = more_ == nullptr || more_->isChecked();
        const bool shown = row.place == Place::Front || (row.place == Place::More && isUnfolded) || hasError;
        row.label->setVisible(shown && !row.field->isWide());
        row.field->setVisible(shown);
        row.error->setVisible(hasError);
    }
}

void OptionForm::take(Row& row, Move move) {
    const std::vector<std::string> texts = row.field->texts();
    std::optional<Value> value;
    try {
        if (!texts.empty())
            value =
                row.parameter->kind == Parameter::Kind::Files ? Value(texts) : row.parameter->parse(texts.front());
    } catch (const InputError& error) {
        row.unparsed = true;
        showError(error);
        return;
    }
    row.unparsed = false;
    row.error->clear();
    updateRows();
    emit edited(row.parameter->name, value, move);
}

void OptionForm::display(const Options& chosen, const Options& inForce) {
    for (Row& row : rows_) {
        const std::string& name = row.parameter->name;
        row.chosen = chosen.has(name);
        if (row.unparsed) continue;
        row.field->display((row.chosen ? chosen : inForce).texts(name), row.chosen);
        // What was chosen may be a word, such as "auto".
        const std::optional<double> typed = numberIn(chosen, name);
        row.field->displaySlider(typed ? typed : numberIn(inForce, name), typed.has_value());
    }
    updateRows();
}

void OptionForm::arrange(const std::function<Place(const Parameter&)>& placeOf) {
    for (Row& row : rows_) row.place = placeOf(*row.parameter);
    updateRows();
}

void OptionForm::setFollowsDrag(bool follows) {
    for (const Row& row : rows_) row.field->setFollowsDrag(follows);
}

bool OptionForm::isHeld() const {
    return std::ranges::any_of(rows_, &OptionField::isHeld, &Row::field);
}

bool OptionForm::showError(const InputError& error) {
    const auto row = std::ranges::find(rows_, error.option(), [](const Row& each) { return each.parameter->name; });
    if (row == rows_.end()) return false;
    row->error->setText(sentenceOf(withLabels(error, parameters_)));
    updateRows();
    return true;
}

void OptionForm::clearErrors() {
    for (const Row& row : rows_) {
        if (!row.unparsed) row.error->clear();
    }
    updateRows();
}

}  // namespace ipmscope
