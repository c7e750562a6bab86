#pragma once

#include <QFrame>
#include <functional>

#include "core/support/error.hpp"

class QLabel;
class QToolButton;

namespace ipmscope {

/// A line across the window for an error that belongs to no field, or for an offer. It never blocks.
class Banner final : public QFrame {
    Q_OBJECT

public:
    struct Offer {
        QString text;
        std::function<void()> take;
    };

    Banner();

    void showError(const InputError& error);
    /// It comes back after any error that covers it, until one of its offers is taken or it is closed.
    void showOffers(const QString& text, std::vector<Offer> offers);
    void clearError();
    QString text() const;

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    void display();

    QLabel* label_;
    std::array<QToolButton*, 2> buttons_{};
    QString error_;
    QString offerText_;
    std::vector<Offer> offers_;
};

}  // namespace ipmscope
