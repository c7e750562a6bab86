#include "ui/panels/banner.hpp"

#include <QPainter>

#include "ui/style/theme.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {

Banner::Banner() : label_(named(makeLabel({}, "", true), "banner-text", {})) {
    setObjectName("banner");
    label_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    for (std::size_t k = 0; k < buttons_.size(); ++k) {
        buttons_.at(k) = named(new QToolButton, QStringLiteral("banner-offer-%1").arg(k), {});
        connect(buttons_.at(k), &QToolButton::clicked, this, [this, k] {
            if (k >= offers_.size()) return;
            const Offer taken = std::exchange(offers_, {})[k];
            display();
            taken.take();
        });
    }
    QAction* dismiss = addAction(iconOf(Glyph::Close), tr("Close this message"), this, [this] {
        if (error_.isEmpty()) offers_.clear();
        clearError();
    });
    QHBoxLayout* layout = row({label_, buttons_[0], buttons_[1], makeButton(dismiss)});
    layout->setContentsMargins(12, 4, 6, 4);
    layout->setStretch(0, 1);
    setLayout(layout);
    hide();
}

void Banner::showError(const InputError& error) {
    error_ = sentenceOf(error);
    display();
}

void Banner::showOffers(const QString& text, std::vector<Offer> offers) {
    offerText_ = text;
    offers_ = std::move(offers);
    display();
}

void Banner::clearError() {
    error_.clear();
    display();
}

QString Banner::text() const {
    return isHidden() ? QString() : label_->text();
}

void Banner::display() {
    label_->setText(error_.isEmpty() ? offerText_ : error_);
    for (std::size_t k = 0; k < buttons_.size(); ++k) {
        buttons_.at(k)->setVisible(error_.isEmpty() && k < offers_.size());
        if (k < offers_.size()) buttons_.at(k)->setText(offers_[k].text);
    }
    setVisible(!error_.isEmpty() || !offers_.empty());
    update();
}

void Banner::paintEvent(QPaintEvent* /*event*/) {
    QPainter(this).fillRect(rect(), Theme(*this).colour(error_.isEmpty() ? Ink::Sky : Ink::Red, 0.2));
}

}  // namespace ipmscope
