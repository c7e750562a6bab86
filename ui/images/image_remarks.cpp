#include "ui/images/image_remarks.hpp"

#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

QString withLink(const QString& text, const QString& link) {
    return text.toHtmlEscaped() +
           (link.isEmpty() ? "" : " <a href=\"accept\">" + link.toHtmlEscaped().replace(u' ', "&nbsp;") + "</a>");
}

void setOrHide(QLabel& label, const QString& text) {
    label.setText(text);
    label.setHidden(text.isEmpty());
}

}  // namespace

QString meaningOf(Figure::Kind kind) {
    switch (kind) {
    case Figure::Kind::Error:
        return ImageRemarks::tr(
            "How far the image is from the true one: ‖image − truth‖ / ‖truth‖. 0 is perfect, "
            "and a black image has 1.");
    case Figure::Kind::Similarity:
        return ImageRemarks::tr(
            "Structural similarity: how well brightness, contrast and pattern match the truth's "
            "in windows of 7 × 7 pixels. 1 is perfect.");
    case Figure::Kind::Misclassified:
        return ImageRemarks::tr(
            "The share of pixels that are wrong when the brightest ones, as many as the truth "
            "has, are taken for the material. 0% is perfect.");
    case Figure::Kind::Mean:
        return ImageRemarks::tr("The amount found inside the material, over the true amount. 1 is perfect.");
    case Figure::Kind::Other: break;
    }
    return ImageRemarks::tr("A measure that this problem defines itself.");
}

ImageRemarks::ImageRemarks()
    : note_(named(makeLabel({}, "", true), "image-note", {})),
      quality_(named(makeLabel({}, "muted", true), "quality", {})),
      shrunk_(named(makeLabel({}, "small", true), "shrunk", {})) {
    QVBoxLayout* layout = column(this, 0, 1);
    for (QLabel* label : {note_, quality_, shrunk_}) {
        label->setTextFormat(Qt::RichText);
        label->hide();
        layout->addWidget(label);
    }
    layout->insertStretch(1, 1);
    layout->addStretch();
    shrunk_->setTextInteractionFlags(Qt::LinksAccessibleByMouse | Qt::LinksAccessibleByKeyboard);
    quality_->setFocusPolicy(Qt::TabFocus);
    connect(shrunk_, &QLabel::linkActivated, this, &ImageRemarks::trueAmountsWanted);
    connect(note_, &QLabel::linkActivated, this, [this] {
        // A copy, since it may set another note.
        if (const std::function<void()> accept = accept_) accept();
    });
}

void ImageRemarks::setCompact(bool compact) {
    auto* lines = static_cast<QBoxLayout*>(layout());
    lines->setStretch(1, compact ? 0 : 1);
    lines->setStretch(lines->count() - 1, compact ? 1 : 0);
    lines->setSpacing(compact ? 6 : 1);
}

void ImageRemarks::setNote(const QString& text, const QString& offer, std::function<void()> accept) {
    accept_ = std::move(accept);
    note_->setTextInteractionFlags(offer.isEmpty() ? Qt::NoTextInteraction
                                                   : Qt::LinksAccessibleByMouse | Qt::LinksAccessibleByKeyboard);
    setOrHide(*note_, withLink(text, offer));
}

void ImageRemarks::setQuality(const QString& text, const QString& meaning) {
    setOrHide(*quality_, text);
    quality_->setToolTip(meaning);
}

void ImageRemarks::showFigures(const std::vector<Figure>& figures) {
    // A row for each channel and a column for each name, in the order in which they first come.
    QStringList names;
    QStringList channels;
    QString meaning;
    std::map<std::pair<QString, QString>, QString> cells;
    for (const Figure& figure : figures) {
        const QString name = qString(figure.name);
        if (!names.contains(name)) {
            names << name;
            meaning += "<p><b>" + name.toHtmlEscaped() + ".</b> " + meaningOf(figure.kind) + "</p>";
        }
        channels << qString(figure.channel);
        cells[{channels.back(), name}] = figure.kind == Figure::Kind::Misclassified
                                             ? QString::number(100 * figure.value, 'f', 1) + "%"
                                             : shortNumber(figure.value);
    }
    channels.removeDuplicates();
    // In a wide panel the numbers stay near their rows' names.
    QString table = QStringLiteral("<table cellspacing=0><tr><td></td>");
    const QString cell =
        QStringLiteral("<td align=right style=\"padding-left: %1px\">").arg(fontMetrics().height());
    for (const QString& name : names) table += cell + name.toHtmlEscaped() + "</td>";
    for (const QString& channel : channels) {
        table += "</tr><tr><td>" + channel.toHtmlEscaped() + "</td>";
        for (const QString& name : names) table += cell + cells[{channel, name}] + "</td>";
    }
    setQuality(figures.empty() ? QString() : table + "</tr></table>", meaning);
}

void ImageRemarks::showFit(const Run& run, bool isLast, bool hasCircle) {
    QStringList parts;
    const bool hasMisfit = run.misfit && isLast;
    if (run.setup.inForce.has("slice")) parts << tr("Slice %1.").arg(run.setup.inForce.integer("slice"));
    if (hasMisfit) parts << tr("The misfit is %1% of the data.").arg(100 * *run.misfit, 0, 'f', 1);
    if (hasCircle) parts << tr("Only what lies inside the dashed circle was seen from every direction.");
    setQuality(parts.join(u' '), hasMisfit ? plainTooltip(tr("The misfit is the part of the measured data that the "
                                                             "image does not explain. It should be about as large "
                                                             "as the noise."))
                                           : QString());
}

void ImageRemarks::showShrinking(const Run* run) {
    QString text;
    for (const Notice& notice :
         run != nullptr ? std::span(run->setup.description.notices) : std::span<const Notice>()) {
        if (notice.kind != Notice::Kind::ShrunkMaterial) continue;
        text = withLink(
            tr("This penalty shrinks %1 to about %2%.")
                .arg(qString(notice.values.text("material")), QString::number(notice.values.real("percent"))),
            tr("True amounts"));
        shrunk_->setToolTip(
            plainTooltip(tr("The paper's penalty pulls every pixel towards zero, so the image holds "
                            "less material than the object. A click solves again with total "
                            "variation, which keeps the amounts, and shows both.")));
    }
    setOrHide(*shrunk_, text);
}

}  // namespace ipmscope
