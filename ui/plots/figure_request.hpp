#pragma once

#include <QCoreApplication>
#include <QWidget>

#include "ui/plots/drawing.hpp"

namespace ipmscope {

/// Asks the window that a plot lies in to export a figure, so that plots need not know about files.
class FigureRequest final : public QEvent {
public:
    static constexpr auto eventType = static_cast<QEvent::Type>(QEvent::User + 1);

    static void send(const QWidget& from, Drawing figure) {
        FigureRequest request(std::move(figure));
        QCoreApplication::sendEvent(from.window(), &request);
    }

    const Drawing drawing;

private:
    explicit FigureRequest(Drawing figure) : QEvent(eventType), drawing(std::move(figure)) {}
};

}  // namespace ipmscope
