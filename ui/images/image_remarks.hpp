#pragma once

#include <QWidget>

#include "core/study/runs/run.hpp"

class QLabel;

namespace ipmscope {

/// What is said under the images: which moment they show, how good they are, and what the penalty does to them.
class ImageRemarks final : public QWidget {
    Q_OBJECT

public:
    ImageRemarks();

    /// All lines together at the top. Otherwise the figures stay at the bottom, while the note comes and goes.
    void setCompact(bool compact);
    /// Plain text. If `offer` is given it follows as a link, and a click on that calls `accept`.
    void setNote(const QString& text, const QString& offer = {}, std::function<void()> accept = {});
    /// A table, which explains its headings when it is pointed at or has the keyboard.
    void showFigures(const std::vector<Figure>& figures);
    /// In the table's place, for an image whose truth is not known.
    void showFit(const Run& run, bool isLast, bool hasCircle);
    /// `run` may be null.
    void showShrinking(const Run* run);

signals:
    void trueAmountsWanted();

private:
    void setQuality(const QString& text, const QString& meaning);

    QLabel* note_;
    QLabel* quality_;
    QLabel* shrunk_;
    std::function<void()> accept_;
};

/// A sentence, with the formula.
QString meaningOf(Figure::Kind kind);

}  // namespace ipmscope
