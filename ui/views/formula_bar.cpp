#include "ui/views/formula_bar.hpp"

#include <QKeyEvent>
#include <QLineEdit>
#include <QMenu>
#include <QRegularExpression>

#include "core/ipm/rules/formula/expression.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

struct Word {
    QString group;
    QString name;
    QString usage;
    QString meaning;
};

std::vector<Word> wordsOfFormulas() {
    const QStringList groups{FormulaBar::tr("This iteration"), FormulaBar::tr("The outer iteration"),
                             FormulaBar::tr("Settings")};
    std::vector<Word> all;
    for (const FormulaName& name : formulaNames())
        all.push_back({groups[static_cast<int>(name.source)], qString(name.name), qString(name.name),
                       name.quantity ? meaningOf(*name.quantity) : qString(name.meaning)});
    for (const FormulaFunction& function : formulaFunctions())
        all.push_back({FormulaBar::tr("Functions"), qString(std::string(function.name)) + "(",
                       qString(std::string(function.usage)), qString(std::string(function.meaning))});
    return all;
}

}  // namespace

FormulaBar::FormulaBar()
    : line_(named(new QLineEdit, "formula", tr("The condition on which a solve stops"))),
      hint_(named(makeLabel({}, "muted"), "formula-hint", {})),
      error_(named(makeLabel({}, "error", true), "formula-error", {})) {
    QToolButton* names = named(new QToolButton, "formula-names", tr("The names that a formula may use"));
    names->setText(tr("Names"));
    names->setPopupMode(QToolButton::InstantPopup);
    names->setMenu(new QMenu(names));
    QMenu* group = nullptr;
    for (const Word& word : wordsOfFormulas()) {
        if (group == nullptr || group->title() != word.group) group = names->menu()->addMenu(word.group);
        group->setToolTipsVisible(true);
        const QString brief = fontMetrics().elidedText(word.meaning, Qt::ElideRight, 40 * fontMetrics().height());
        group
            ->addAction(word.usage + u'\t' + brief, this,
                        [this, name = word.name] {
                            line_->setFocus();
                            line_->insert(name);
                        })
            ->setToolTip(plainTooltip(word.meaning));
    }
    hint_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    QVBoxLayout* layout = column(this, 0, 2);
    layout->addLayout(row({makeLabel(tr("Stop when")), line_, names}, 12));
    layout->addLayout(row({hint_, error_}, 12));
    error_->hide();

    connect(line_, &QLineEdit::textEdited, this, [this] { emit typed(checked(false)); });
    connect(line_, &QLineEdit::returnPressed, this, [this] {
        const std::optional<std::string> formula = checked(true);
        if (!formula) return;
        line_->setModified(false);
        emit entered(*formula);
    });
}

void FormulaBar::display(const std::string& formula) {
    if (inForce_ == qString(formula)) return;
    inForce_ = qString(formula);
    if (line_->isModified() && line_->hasFocus()) return;
    line_->setText(inForce_);
    checked(true);
}

QString FormulaBar::begunWord() const {
    static const QRegularExpression lastWord(R"(\b[A-Za-z]\w*$)");
    return lastWord.match(line_->text().left(line_->cursorPosition())).captured().toLower();
}

QString FormulaBar::completions() const {
    const QString begun = begunWord();
    QStringList names;
    QString meaning;
    for (const Word& word : wordsOfFormulas()) {
        if (begun.isEmpty() || !word.name.startsWith(begun)) continue;
        if (word.name == begun) return word.usage + ": " + word.meaning;
        names << word.usage;
        meaning = word.meaning;
    }
    return names.size() == 1 ? names.front() + ": " + meaning : names.join(",  ");
}

std::optional<std::string> FormulaBar::checked(bool isFinal) {
    const QString help = isFinal ? QString() : completions();
    std::optional<std::string> formula = line_->text().trimmed().toStdString();
    error_->hide();
    try {
        parseFormula(*formula);
    } catch (const InputError& error) {
        formula.reset();
        // A formula that is half typed is no fault yet, but a wrong name before the cursor's is.
        const Fault& fault = error.fault();
        if (help.isEmpty() || (fault.kind == Fault::Kind::UnknownName && qString(fault.value) != begunWord()))
            showError(*error_, error);
    }
    hint_->setText(help.isEmpty()
                       ? tr("While you type, a line shows where this solve would stop. Enter runs the formula.")
                       : help);
    hint_->setVisible(error_->isHidden());
    return formula;
}

void FormulaBar::keyPressEvent(QKeyEvent* event) {
    if (event->key() != Qt::Key_Escape) return QWidget::keyPressEvent(event);
    line_->setText(inForce_);
    checked(true);
    emit typed(std::nullopt);
}

}  // namespace ipmscope
