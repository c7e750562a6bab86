#include "ui/forms/option_form.hpp"

#include <QFormLayout>

#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {

OptionForm::OptionForm(const std::vector<Parameter>& parameters, bool folds) : layout_(new QFormLayout(this)) {
    layout_->setContentsMargins({});
    layout_->setHorizontalSpacing(8);
    layout_->setVerticalSpacing(4);
    layout_->setFieldGrowthPolicy(QFormLayout::AllNonFixedFieldsGrow);
    rows_.reserve(parameters.size());
    for (const Parameter& parameter : parameters) {
        if (parameter.prominent || !folds) addRow(parameter);
    }
    if (folds) {
        more_ = named(new QToolButton, "more", tr("More options"));
        more_->setCheckable(true);
        more_->setAutoRaise(true);
        layout_->addRow(more_);
        connect(more_, &QToolButton::toggled, this, &OptionForm::updateRows);
        for (const Parameter& parameter : parameters) {
            if (!parameter.prominent) addRow(parameter);
        }
    }
    updateRows();
}

void OptionForm::addRow(const Parameter& parameter) {
    // The window has its own switches for what flags do.
    if (parameter.kind == Parameter::Kind::Flag) return;
    const std::size_t index = rows_.size();
    const Row& row =
        rows_.emplace_back(Row{&parameter, new OptionField(parameter),
                               named(makeLabel({}, "error", true), qString(parameter.name) + "-error", {})});
    auto* label = new QLabel(richText(qString(parameter.label)));
    label->setToolTip(row.field->toolTip());
    label->setBuddy(row.field->input());
    label->setMinimumWidth(fontMetrics().horizontalAdvance("Phantom") + 4);
    layout_->addRow(label, row.field);
    layout_->addRow(row.error);
    connect(row.field, &OptionField::edited, this, [this, index] { take(rows_[index]); });
}

void OptionForm::updateRows() {
    if (more_ != nullptr) more_->setText(more_->isChecked() ? tr("Fewer ▴") : tr("More ▾"));
    for (const Row& row : rows_) {
        const bool hasError = !row.error->text().isEmpty();
        layout_->setRowVisible(row.field,
                               more_ == nullptr || more_->isChecked() || row.parameter->prominent || hasError);
        layout_->setRowVisible(row.error, hasError);
    }
}

void OptionForm::take(Row& row) {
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
    emit edited(row.parameter->name, value);
}

void OptionForm::display(const Options& chosen, const Options& inForce) {
    for (const Row& row : rows_) {
        const std::string& name = row.parameter->name;
        if (!row.unparsed) row.field->display((chosen.has(name) ? chosen : inForce).texts(name), chosen.has(name));
    }
}

bool OptionForm::showError(const InputError& error) {
    const auto row = std::ranges::find(rows_, error.option(), [](const Row& each) { return each.parameter->name; });
    if (row == rows_.end()) return false;
    row->error->setText(sentenceOf(error));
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
