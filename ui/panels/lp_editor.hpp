#pragma once

#include <set>

#include "ui/views/view.hpp"

class QLabel;
class QPlainTextEdit;

namespace ipmscope {

/// The selected LP or QP as text. What is typed is solved after a pause, and a drag in the plane changes the text.
class LpEditor final : public View {
    Q_OBJECT

public:
    explicit LpEditor(Workbench& workbench);

    /// A small problem to begin from.
    static Request firstProblem();
    void showError(const InputError& error);
    /// Puts the newest of the study's other drafts in the editor.
    QAction* bringBack() const { return bringBack_; }

signals:
    void failed(const ipmscope::InputError& error);
    /// A draft is to come back, but no LP or QP is selected to put it in the place of.
    void problemWanted();

protected:
    void refresh() override;

private:
    void showRun(const KeptRun& kept);
    /// Keeps what is typed among the study's drafts, until a run has it.
    void noteTyping();
    void offerDrafts();
    void takeDraft();
    void solveTyped();
    void replaceText(const QString& text);
    void markLine(std::optional<std::size_t> line);
    void save();

    QPlainTextEdit* text_;
    QLabel* error_;
    QLabel* notices_;
    QTimer* pause_;
    int shownRun_ = 0;
    /// The text of that run. The editor's differs while it holds something that has not been solved.
    QString runsText_;
    /// Texts that have gone to be solved. When their runs come, typing may have gone on.
    std::set<QString> sent_;
    /// The draft that stands in the editor; empty if none does.
    std::string draft_;
    bool wantsDraft_ = false;
    QAction* bringBack_;
    QWidget* offer_;
};

}  // namespace ipmscope
