#pragma once

#include <QObject>
#include <QPointer>
#include <QTimer>
#include <QWidget>

namespace ipmscope {

/// Shows a control's tooltip when the Tab key rests on it, so that the keyboard gets what the mouse does.
class FocusTips final : public QObject {
public:
    FocusTips();

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void showTip() const;

    QPointer<QWidget> reached_;
    QTimer rest_;
    bool isTabbing_ = false;
};

}  // namespace ipmscope
