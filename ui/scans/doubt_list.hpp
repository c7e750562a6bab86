#pragma once

#include <QScrollArea>

#include "core/problems/presentation.hpp"

namespace ipmscope {

/// The reasons not to trust a scan's image, each with a button for its remedy. Without any it is hidden.
class DoubtList final : public QScrollArea {
    Q_OBJECT

public:
    /// With `offersSettings`, a doubt that has no remedy gets a button for the scan's settings.
    DoubtList(const QString& objectName, bool offersSettings);

    void setDoubts(const std::vector<Doubt>& doubts);
    QSize sizeHint() const override;
    QSize minimumSizeHint() const override { return {}; }

signals:
    /// `remedy` is empty for the scan's settings.
    void chosen(const ipmscope::Options& remedy);

protected:
    void resizeEvent(QResizeEvent* event) override;
    bool viewportEvent(QEvent* event) override;

private:
    bool offersSettings_;
    std::vector<Doubt> doubts_;
};

}  // namespace ipmscope
