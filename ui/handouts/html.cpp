#include "ui/handouts/html.hpp"

#include <QBuffer>
#include <QRegularExpression>

#include "core/study/reports/comparison_tables.hpp"
#include "core/support/version.hpp"
#include "ui/style/typeset.hpp"

namespace ipmscope::html {
namespace {

constexpr auto pageStyle = R"(
:root { color-scheme: only light; }
body { font: 17px/1.55 Inter, system-ui, sans-serif; color: #1d2430; background: #fff; max-width: 720px;
  margin: 0 auto; padding: 12px 16px 40px; overflow-wrap: anywhere; }
h1 { font-size: 1.8em; line-height: 1.2; margin: .8em 0 .4em; }
h2 { font-size: 1.25em; line-height: 1.3; margin: 1.6em 0 .4em; padding-top: .9em; border-top: 1px solid #dcdfe5; }
h1, h2, summary, .question { break-after: avoid; }
b { font-weight: 600; }
.formula { display: inline-block; }
sub, sup { line-height: 0; }
code, pre { font: .88em "DejaVu Sans Mono", monospace; background: #f3f4f7; border-radius: 3px; white-space: pre-wrap; }
code { padding: 1px 4px; }
pre { padding: 8px 10px; }
figure { margin: 1em 0; break-inside: avoid; }
svg, figure img { display: block; width: 100%; height: auto; }
img { max-width: 100%; }
svg text { font-family: Inter, system-ui, sans-serif; white-space: pre; }
figcaption, footer, .note { font-size: .85em; color: #596273; }
footer { margin-top: 3em; }
.question { color: #00629b; font-weight: 500; margin-bottom: .4em; }
.warning { color: #b3261e; }
details { border-left: 3px solid #3aa0dc; padding-left: 12px; margin: .6em 0; }
summary { cursor: pointer; font-weight: 600; padding: 6px 0; }
.table { overflow-x: auto; break-inside: avoid; }
table { border-collapse: collapse; font-size: .8em; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: 3px 7px; text-align: right; border-bottom: 1px solid #dcdfe5; }
th:first-child, td:first-child { text-align: left; padding-left: 0; }
.system p { font-size: .9em; }
.system table { border-collapse: separate; }
.system td { border: none; padding: 2px 5px; }
.system td[align=center] { text-align: center; }
.slider { max-width: 520px; }
.slider input { width: 100%; min-height: 32px; margin: 0; accent-color: #0072b2; }
.slider output { display: block; min-height: 3.4em; }
.narrow, .slider [hidden] { display: none; }
@media screen and (max-width: 560px) {
  body { font-size: 16px; }
  .wide { display: none; }
  .narrow { display: block; }
}
@media print {
  body { font-size: 10.5pt; max-width: none; padding: 0; }
  figure { max-width: 125mm; }
  .slider input { display: none; }
  .table { overflow: visible; }
}
)";

/// It holds no data: a slider only chooses among parts of the page.
constexpr auto pageScript = R"(
for (const slider of document.querySelectorAll('.slider')) {
  const input = slider.querySelector('input');
  const choose = () => {
    for (const part of slider.querySelectorAll('[data-at]')) part.toggleAttribute('hidden', part.dataset.at !== input.value);
    input.setAttribute('aria-valuetext', slider.querySelector('output :not([hidden]) b').textContent);
  };
  input.addEventListener('input', choose);
  choose();
}
let folded = [];
addEventListener('beforeprint', () => {
  folded = document.querySelectorAll('details:not([open])');
  for (const each of folded) each.open = true;
});
addEventListener('afterprint', () => { for (const each of folded) each.open = false; });
)";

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
