#include "ui/panels/lp_editor.hpp"

#include <QLabel>
#include <QPlainTextEdit>
#include <QScrollBar>
#include <QSyntaxHighlighter>
#include <QTextBlock>
#include <QToolButton>
#include <QVBoxLayout>

#include "core/io/file.hpp"
#include "core/io/models/lp/lp.hpp"
#include "core/io/text_file.hpp"
#include "core/problems/explicit/model_edits.hpp"
#include "core/support/text.hpp"
#include "ui/forms/file_chooser.hpp"
#include "ui/style/command.hpp"
#include "ui/style/theme.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

class LpHighlighter final : public QSyntaxHighlighter {
public:
    explicit LpHighlighter(QPlainTextEdit* editor) : QSyntaxHighlighter(editor->document()) {}

protected:
    /// Only weight and slant, which suit both palettes.
    void highlightBlock(const QString& line) override {
        static const QRegularExpression heading(
            R"(^\s*(m(ax|in)(imi[sz]e|imum)?|subject to|such that|s\.?t\.?|bounds?|generals?|integers?|binar(y|ies)|end)(?=[\s:]|$))",
            QRegularExpression::CaseInsensitiveOption);
        QTextCharFormat bold;
        bold.setFontWeight(QFont::Bold);
        setFormat(0, static_cast<int>(heading.match(line).capturedLength()), bold);
        QTextCharFormat slanted;
        slanted.setFontItalic(true);
        if (const auto comment = static_cast<int>(line.indexOf(u'\\')); comment >= 0)
            setFormat(comment, static_cast<int>(line.size()) - comment, slanted);
    }
};

}  // namespace

LpEditor::LpEditor(Workbench& workbench)
    : View(workbench),
      text_(named(new QPlainTextEdit, "lp-text", tr("The problem, in the CPLEX LP format"))),
      error_(named(makeLabel({}, "error", true), "lp-error", {})),
      notices_(named(makeLabel({}, "muted", true), "lp-notices", {})),
      pause_(new QTimer(this)),
      bringBack_(makeCommand(this, "bring-back", tr("Bring back what you typed"), {},
                             tr("A problem that you typed, which has an error or was not solved"),
                             [this] { takeDraft(); })),
      offer_(makeButton(bringBack_)) {
    setObjectName("lp-editor");
    setFocusProxy(text_);
    text_->setTabChangesFocus(true);
    text_->setAcceptDrops(false);
    text_->setLineWrapMode(QPlainTextEdit::NoWrap);
    text_->setStyleSheet("QPlainTextEdit { font-family: 'DejaVu Sans Mono', monospace; }");
    new LpHighlighter(text_);
    QToolButton* saveButton = makeButton(
        makeCommand(this, "save-lp", tr("Save as .lp…"), {}, tr("Write this text to a file"), [this] { save(); }));
    saveButton->setAutoRaise(true);
    QVBoxLayout* layout = column(this, 8, 4);
    layout->addLayout(row({makeLabel(tr("The problem as text"), "heading"), nullptr, saveButton}));
    layout->addWidget(text_, 1);
    layout->addWidget(error_);
    layout->addWidget(notices_);
    layout->addWidget(offer_);
    offerDrafts();
    error_->hide();
    hide();

    pause_->setObjectName("settle");
    pause_->setSingleShot(true);
    pause_->setInterval(350);
    connect(text_, &QPlainTextEdit::textChanged, this, &LpEditor::noteTyping);
    connect(&workbench.workspace, &Workspace::runsChanged, this, &LpEditor::offerDrafts);
    connect(&workbench.workspace, &Workspace::replaced, this, [this] { replaceText(runsText_ = {}); });
    connect(pause_, &QTimer::timeout, this, &LpEditor::solveTyped);
}

Request LpEditor::firstProblem() {
    return {"model",
            {{"lp",
              "\\ Change anything; the plane follows.\n"
              "Maximize\n profit: 3 x + 2 y\n"
              "Subject To\n wood:  x + y <= 8\n hours: 2 x + y <= 13\n sales: -x + 2 y <= 10\n"
              "Bounds\n x <= 6\nEnd\n"},
             // With the factored one, CG is done at once and there is nothing to watch.
             {"preconditioner", "diagonal"}}};
}

void LpEditor::refresh() {
    const KeptRun* kept = workspace().selected();
    if (kept == nullptr || !kept->run.setup.can().editModel) return;
    if (std::exchange(shownRun_, kept->id) != kept->id) showRun(*kept);
    if (std::exchange(wantsDraft_, false)) takeDraft();
}

void LpEditor::showRun(const KeptRun& kept) {
    // A slip that the format allows is best seen beside the text.
    notices_->setText(qString(join(kept.run.setup.data->lines("notices"), "\n")));
    notices_->setVisible(!notices_->text().isEmpty());
    const std::optional<std::string> text = editedText(*kept.run.setup.data, kept.run.setup.inForce);
    const QString before = std::exchange(runsText_, qString(text.value_or("")));
    text_->setReadOnly(!text);
    text_->setPlaceholderText(text ? QString() : tr("This problem is too long to edit here."));
    if (text_->toPlainText() == runsText_) {
        // From here on, Ctrl+Z goes to the window's history, which has this text.
        sent_.clear();
        return text_->document()->clearUndoRedoStacks();
    }
    if (!sent_.contains(runsText_) && before != runsText_) replaceText(runsText_);
}

void LpEditor::noteTyping() {
    const QString text = text_->toPlainText();
    const std::string draft = text == runsText_ || text.trimmed().isEmpty() ? "" : text.toStdString();
    if (draft != draft_) workspace().setDraft(std::exchange(draft_, draft), draft);
    offerDrafts();
    pause_->start();
}

void LpEditor::offerDrafts() {
    setAvailable(bringBack_, !workspace().study().drafts.empty(),
                 tr("Every problem that you typed has a run already"));
    const auto isOther = [&](const std::string& draft) { return draft != draft_; };
    offer_->setVisible(std::ranges::any_of(workspace().study().drafts, isOther));
}

void LpEditor::takeDraft() {
    const std::vector<std::string> drafts = workspace().study().drafts;
    if (drafts.empty()) return;
    if (!isVisible() || text_->isReadOnly()) {
        wantsDraft_ = true;
        return emit problemWanted();
    }
    // After the editor's own comes the one before it, so that repeating this goes through them all.
    const auto own = std::ranges::find(drafts, draft_);
    const std::string& next = own == drafts.begin() ? drafts.back() : *std::prev(own);
    replaceText(qString(next));
    draft_ = next;
    offerDrafts();
    solveTyped();
}

void LpEditor::replaceText(const QString& text) {
    // What stood here stays among the drafts.
    draft_.clear();
    const QSignalBlocker noTyping(text_);
    const int scrolled = text_->verticalScrollBar()->value();
    const int position = text_->textCursor().position();
    text_->setPlainText(text);
    QTextCursor cursor(text_->document());
    cursor.setPosition(std::min(position, text_->document()->characterCount() - 1));
    text_->setTextCursor(cursor);
    text_->verticalScrollBar()->setValue(scrolled);
    pause_->stop();
    sent_.clear();
    error_->hide();
    markLine(std::nullopt);
    offerDrafts();
}

void LpEditor::markLine(std::optional<std::size_t> line) {
    if (!line) return text_->setExtraSelections({});
    QTextEdit::ExtraSelection marked{QTextCursor(text_->document()->findBlockByNumber(static_cast<int>(*line) - 1)),
                                     {}};
    marked.format.setBackground(Theme(*this).tint(Ink::Red, 0.2));
    marked.format.setProperty(QTextFormat::FullWidthSelection, true);
    text_->setExtraSelections({marked});
}

void LpEditor::showError(const InputError& error) {
    ipmscope::showError(*error_, error);
}

void LpEditor::solveTyped() {
    const KeptRun* kept = workspace().selected();
    if (kept == nullptr || !kept->run.setup.can().editModel || text_->isReadOnly()) return;
    const QString typed = text_->toPlainText();
    error_->hide();
    markLine(std::nullopt);
    if (typed == runsText_ && sent_.empty()) return;
    try {
        if (typed.toUtf8().size() > static_cast<qsizetype>(longestEditableText))
            throw InputError(tr("the editor takes up to %1 kB; save this text, and open the file")
                                 .arg(longestEditableText / 1000)
                                 .toStdString());
        parseLp(decodeText(typed.toStdString()));
    } catch (const InputError& error) {
        if (error.fault().line > 0) markLine(error.fault().line);
        return showError(error);
    }
    RunOrder order{.request = kept->run.setup.request, .isPaced = false};
    // The file's own run stays; each edited one makes way for the next.
    if (order.request.options.has("lp") || order.request.options.has("edit")) order.replaces = kept->id;
    order.request.change("lp", typed.toStdString());
    sent_.insert(typed);
    workbench().runs.start(std::move(order));
}

void LpEditor::save() {
    if (text_->isReadOnly()) return;
    askWhereToSave(window(), tr("Save the problem"), {tr("CPLEX LP (*.lp)")}, "problem",
                   [this](const QString& path) {
                       try {
                           writeOutput(path.toStdString(), text_->toPlainText().toStdString());
                       } catch (const InputError& error) {
                           emit failed(error);
                       }
                   });
}

}  // namespace ipmscope
