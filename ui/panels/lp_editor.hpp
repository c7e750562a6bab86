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
    explicit LpEditor(Workbench& bench);

    /// A small problem to begin from.
    static Request firstProblem();
    void showError(const InputError& error);
    /// Whether something has been typed that neither a run nor a file has.
    bool holdsUnsolved() const;
    /// Calls `then` once the user has saved or given up that text.
    void afterSecuringText(const std::function<void()>& then);

signals:
    void failed(const ipmscope::InputError& error);
    void displaced();

protected:
    void refresh() override;

private:
    void solveTyped();
    void replaceText(const QString& text);
    void markLine(std::optional<std::size_t> line);
    void save(const std::function<void()>& then = {});

    QPlainTextEdit* text_;
    QLabel* error_;
    QLabel* notices_;
    QTimer* pause_;
    int shownRun_ = 0;
    /// The text of that run. The editor's differs while it holds something that has not been solved.
    QString runsText_;
    /// Texts that have gone to be solved. When their runs come, typing may have gone on.
    std::set<QString> sent_;
    /// The last text that was saved, or given up.
    QString secured_;
    /// An unsolved text that another run's has displaced, which `bringBack_` offers.
    QString displaced_;
    QAction* bringBack_;
};

}  // namespace ipmscope
