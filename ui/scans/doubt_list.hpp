#pragma once

#include <QScrollArea>

#include "core/problems/presentation.hpp"

namespace ipmscope {

/// The reasons not to trust a scan's image, each with a button for its remedy, and one that tries them
/// all. It also tells what came of that. With nothing to tell it is hidden.
class DoubtList final : public QScrollArea {
    Q_OBJECT

public:
    /// With `offersSettings`, a doubt that has no remedy gets a button for the scan's settings.
    DoubtList(const QString& objectName, bool offersSettings);

    void setDoubts(const std::vector<Doubt>& doubts, const std::vector<Remedy>& remedies = {});
    QSize sizeHint() const override;
    QSize minimumSizeHint() const override {
        return {0, std::min(sizeHint().height(), parentWidget()->height() / 5)};
    }

signals:
    /// `remedy` is empty for the scan's settings, and --mend auto for all remedies.
    void chosen(const ipmscope::Options& remedy);

protected:
    void resizeEvent(QResizeEvent* event) override;
    bool viewportEvent(QEvent* event) override;

private:
    QLayout* mendRow();

    bool offersSettings_;
    std::vector<Doubt> doubts_;
    std::vector<Remedy> remedies_;
};

}  // namespace ipmscope
