#pragma once

#include "ui/lessons/lesson_player.hpp"
#include "ui/views/view.hpp"

class QLabel;
class QPushButton;
class QTextBrowser;

namespace ipmscope {

/// The text of the lesson's step with its numbers filled in, its question, and the buttons to go on.
class LessonCard final : public View {
    Q_OBJECT

public:
    LessonCard(Workbench& bench, LessonPlayer& player);

signals:
    /// Its text no longer fits, and would at this height.
    void outgrown(int height);

protected:
    void refresh() override;
    void changeEvent(QEvent* event) override;

private:
    QString bodyText() const;
    void askForRoom();

    LessonPlayer& player_;
    QLabel* title_;
    QTextBrowser* body_;
    QPushButton* back_;
    QPushButton* next_;
    QString shownText_;
    bool revealed_ = false;
};

}  // namespace ipmscope
