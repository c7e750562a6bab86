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

protected:
    void refresh() override;

private:
    QString bodyText() const;

    LessonPlayer& player_;
    QLabel* title_;
    QTextBrowser* body_;
    QPushButton* back_;
    QPushButton* next_;
    QString shownText_;
    bool revealed_ = false;
};

}  // namespace ipmscope
