#pragma once

#include "ui/lessons/lesson_player.hpp"
#include "ui/views/view.hpp"

class QLabel;
class QPlainTextEdit;
class QPushButton;
class QTextBrowser;

namespace ipmscope {

/// The text of the lesson's step with its numbers filled in, its question, and the buttons to go on.
class LessonCard final : public View {
    Q_OBJECT

public:
    LessonCard(Workbench& workbench, LessonPlayer& player);

signals:
    /// Its text no longer fits, and would at this height.
    void outgrown(int height);

protected:
    void refresh() override;
    void changeEvent(QEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    /// Scrolls the text, and returns false if there is no more of it that way.
    bool turnPage(int direction);
    void goOn();
    QString pictureAttributes(const std::string& file) const;
    QString filledIn(const std::string& paragraph, const Facts& facts) const;
    QString tasksText(const Facts& facts) const;
    QString bodyText() const;
    void beginStep();
    void noteAttempt() const;
    void askForRoom();

    LessonPlayer& player_;
    QLabel* title_;
    QTextBrowser* body_;
    QPlainTextEdit* answer_;
    QAction* writes_;
    QAction* hints_;
    QPushButton* back_;
    QLabel* more_;
    QPushButton* next_;
    QString shownText_;
    std::map<std::string, QImage> pictures_;
};

}  // namespace ipmscope
