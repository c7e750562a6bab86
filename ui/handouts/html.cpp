#include "ui/handouts/html.hpp"

#include <QBuffer>
#include <QRegularExpression>

#include "core/study/reports/comparison_tables.hpp"
#include "core/support/version.hpp"
#include "ui/handouts/page_assets.hpp"
#include "ui/style/typeset.hpp"

namespace ipmscope::html {
namespace {

FigureSize sheetOfWidth(int pixels) {
    FigureSize size;
    size.widthMm = pixels * size.millimetresPerPixel();
    return size;
}

QString inlineSvg(const Drawing& drawing, int width, const char* style, const std::string& caption) {
    // Qt's own heading names a namespace by its address, and it leaves a group for each change of its pen.
    static const QRegularExpression emptyGroup("<g [^>]*>\\s*</g>\\s*");
    const FigureSize size = sheetOfWidth(width);
    const QSize sheet = size.sheetFor(drawing);
    const QString whole = QString::fromUtf8(svgOf(drawing, size));
    return QStringLiteral(R"(<svg class="%1" viewBox="0 0 %2 %3" role="img" aria-label=")")
               .arg(style)
               .arg(sheet.width())
               .arg(sheet.height()) +
           escaped(caption) + "\">" + whole.mid(whole.indexOf("<defs>")).remove(emptyGroup);
}

QString captioned(const QString& content, const std::string& caption) {
    return "<figure>" + content + "<figcaption>" + escaped(caption) + "</figcaption></figure>\n";
}

}  // namespace

QString escaped(const std::string& text) {
    return qString(text).toHtmlEscaped();
}

QString paragraph(const std::string& text, const char* style) {
    return (*style == 0 ? QString("<p>") : QStringLiteral("<p class=\"%1\">").arg(style)) + escaped(text) +
           "</p>\n";
}

QString table(const std::vector<std::vector<std::string>>& cells) {
    QString text = "<div class=\"table\"><table>";
    const std::vector<std::vector<std::string>> rows = withoutEmptyColumns(cells);
    for (const std::vector<std::string>& row : rows) {
        const QString tag = &row == rows.data() ? "th" : "td";
        text += "<tr>";
        for (const std::string& cell : row) text += "<" + tag + ">" + escaped(cell) + "</" + tag + ">";
        text += "</tr>\n";
    }
    return text + "</table></div>\n";
}

QString dataUrl(const QImage& picture) {
    QBuffer buffer;
    if (!picture.save(&buffer, "PNG")) throw InputError("a picture could not be encoded");
    return "data:image/png;base64," + buffer.data().toBase64();
}

QString figure(const std::optional<Drawing>& drawing, const std::string& caption) {
    if (!drawing) return {};
    return captioned(inlineSvg(*drawing, 620, "wide", caption) + inlineSvg(*drawing, 340, "narrow", caption),
                     caption);
}

QString picture(const std::optional<Drawing>& drawing, const std::string& caption) {
    if (!drawing) return {};
    // Signals are a plot, whichever panel has them.
    if (drawing->numbers) return figure(drawing, caption);
    const FigureSize size = sheetOfWidth(std::clamp(drawing->size.width() * 2 / 3, 340, 620));
    constexpr double dotsInPixel = 2;
    const QImage image = pictureOf(*drawing, size, dotsInPixel * 25.4 / size.millimetresPerPixel());
    return captioned("<img src=\"" + dataUrl(image) +
                         QStringLiteral("\" style=\"max-width: %1px\" alt=\"").arg(image.width() * 2 / 3) +
                         escaped(caption) + "\">",
                     caption);
}

QString comparison(const Study& study) {
    const std::vector<ComparisonRow> rows = compareRuns(study);
    QString text = table(comparisonCells(rows));
    for (const std::string& warning : comparisonWarnings(rows)) text += paragraph(warning, "note warning");
    if (savesOnUntunedAlone(rows))
        text += paragraph("These savings are on default tolerances. Tuned ones are often much cheaper.", "note");
    return text;
}

std::string page(const std::string& title, const QString& body) {
    return ("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
            // The browser then fetches nothing, not even an icon.
            "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; "
            "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n<title>" +
            escaped(title) + "</title>\n<style>" + pageStyle + "</style>\n</head>\n<body>\n<main>\n<h1>" +
            escaped(title) + "</h1>\n" + body + "</main>\n<footer>Made by " + programAndVersion() +
            ", from its own runs. The stopping rule is from F. Zanetti and J. Gondzio, <i>A new stopping criterion "
            "for "
            "Krylov solvers applied in Interior Point Methods</i>.</footer>\n<script>" +
            pageScript + "</script>\n</body>\n</html>\n")
        .toStdString();
}

}  // namespace ipmscope::html
