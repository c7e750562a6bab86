#pragma once

#include <QFrame>

namespace ipmscope {

/// What a newcomer needs to read the first run, and the ways on from there. It covers nothing.
class Welcome final : public QFrame {
    Q_OBJECT

public:
    Welcome();

    /// Whether the user has closed it for good, at any time.
    static bool isDismissed();

signals:
    void learnWanted();
    void tuneWanted();
    void openWanted();
    void dismissed();

protected:
    void paintEvent(QPaintEvent* event) override;
};

}  // namespace ipmscope
