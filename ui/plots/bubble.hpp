#pragma once

#include <QLabel>

namespace ipmscope {

/// A tooltip for the keyboard. Qt's own goes away on a change of focus, or when it comes up under the pointer.
class Bubble final : public QLabel {
public:
    explicit Bubble(QWidget* parent);

    /// Below that place in its parent, or above it where the screen ends.
    void showBeside(QRect place, const QString& richText);
};

}  // namespace ipmscope
