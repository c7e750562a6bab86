#include "ui/lessons/stacked_formula.hpp"

#include <QAbstractTextDocumentLayout>
#include <QPainter>
#include <QRegularExpression>
#include <QTextDocumentFragment>
#include <QWidget>

#include "ui/handouts/html.hpp"

namespace ipmscope {

QString formulaForQt(const QString& tables, const QString& alt, const QWidget& widget) {
    const QString line = "1px solid " + widget.palette().text().color().name();
    QTextDocument document;
    document.setDefaultFont(widget.font());
    document.setDocumentMargin(0);
    document.setDefaultStyleSheet(
        QStringLiteral("table { border-collapse: collapse; } td { vertical-align: middle; white-space: pre; }"
                       ".above, .entry { padding: 0 3px; } .above { border-bottom: %1; }"
                       ".opening, .closing { border-top: %1; border-bottom: %1; padding: 0 1px; }"
                       ".opening { border-left: %1; } .closing { border-right: %1; }")
            .arg(line));
    document.setHtml(QString(tables).replace("<td class=", "<td align=center class="));
    const QSize size = document.size().toSize() + QSize(2, 1);
    QImage picture(size * widget.devicePixelRatioF(), QImage::Format_ARGB32_Premultiplied);
    picture.setDevicePixelRatio(widget.devicePixelRatioF());
    picture.fill(Qt::transparent);
    QPainter painter(&picture);
    QAbstractTextDocumentLayout::PaintContext context;
    context.palette = widget.palette();
    document.documentLayout()->draw(&painter, context);
    painter.end();
    const QSize shown =
        size.width() > widget.width() ? size.scaled(widget.width(), size.height(), Qt::KeepAspectRatio) : size;
    return QStringLiteral("<img style='vertical-align: middle' width=%1 height=%2 src='")
               .arg(shown.width())
               .arg(shown.height()) +
           html::dataUrl(picture) + "' alt=\"" +
           QTextDocumentFragment::fromHtml(alt).toPlainText().toHtmlEscaped() + "\">";
}

QString formulaForBrowser(QString tables) {
    static const QRegularExpression opening(R"re(<(table|tr|td)(?: class="(\w+)")?>)re");
    static const QRegularExpression closing("</(table|tr|td)>");
    return tables.replace(opening, R"(<span class="\1-part \2">)").replace(closing, "</span>");
}

}  // namespace ipmscope
