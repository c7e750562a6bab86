#include "ui/lessons/lesson_text.hpp"

#include <QBuffer>
#include <QImageReader>
#include <QLocale>
#include <QPainter>
#include <QRegularExpression>
#include <QSvgRenderer>

#include <QTextDocumentFragment>
#include "core/study/lessons/arithmetic.hpp"
#include "core/study/lessons/markup.hpp"
#include "core/study/lessons/tex.hpp"
#include "core/support/text.hpp"
#include "ui/lessons/stacked_formula.hpp"
#include "ui/style/typeset.hpp"

namespace ipmscope {
namespace {

QString withDecimals(double value, int decimals) {
    // Rounding must not leave "-0.00".
    const bool isZero = std::abs(value) < 0.5 * std::pow(10, -decimals);
    return QLocale(QLocale::English).toString(isZero ? 0 : value, 'f', decimals).replace(u'-', u'−');
}

/// Seven digits, which the default tolerance bears out, and no zeros at the end.
QString objectiveText(double value) {
    const auto wholeDigits = static_cast<int>(std::floor(std::log10(std::abs(value)))) + 1;
    if (wholeDigits >= 7) return withDecimals(value, 0);
    return withDecimals(value, 7 - wholeDigits).remove(QRegularExpression("\\.?0+$"));
}

QString numberText(double value, const TextPiece& piece) {
    static const QRegularExpression objective(R"(^\w+\.objective$)", QRegularExpression::CaseInsensitiveOption);
    if (std::isnan(value)) return "…";
    if (piece.kind == TextPiece::Kind::Percentage)
        return (piece.decimals ? withDecimals(100 * value, *piece.decimals) : shortNumber(100 * value, 2)) + "%";
    if (piece.decimals) return withDecimals(value, *piece.decimals);
    if (objective.match(qString(piece.text)).hasMatch() && std::abs(value) >= 1e-3 && std::abs(value) < 1e12)
        return objectiveText(value);
    const bool isCount = std::abs(value) < 1e7 && (value == std::floor(value) || std::abs(value) >= 100);
    return isCount ? qString(grouped(std::llround(value)))
                   : shortNumber(value, std::abs(value) < 0.01 || std::abs(value) >= 1e7 ? 2 : 3);
}

QString formulaHtml(const std::string& formula, const QWidget* widget) {
    const QString onOneLine = qString(texAsHtml(formula));
    const std::optional<std::string> tables = texAsTables(formula);
    if (tables && widget != nullptr) return formulaForQt(qString(*tables), onOneLine, *widget);
    return "<span class=\"formula\">" + (tables ? formulaForBrowser(qString(*tables)) : onOneLine) + "</span>";
}

QString pieceHtml(const TextPiece& piece, const Facts& facts, const PictureAttributes& picture,
                  const QWidget* widget) {
    using enum TextPiece::Kind;
    switch (piece.kind) {
    case Expression:
    case Percentage: return "<b>" + numberText(facts.evaluate(piece.text), piece) + "</b>";
    case Formula: return formulaHtml(piece.text, widget);
    case Code: return "<code>" + qString(piece.text).toHtmlEscaped() + "</code>";
    case Picture: return "<img " + picture(piece.file) + " alt=\"" + qString(piece.text).toHtmlEscaped() + "\">";
    case Text: break;
    }
    return piece.text.empty() ? QString() : richText(qString(piece.text));
}

/// Null if the bytes are no picture.
QImage decodedPicture(const std::string& bytes) {
    constexpr QSize largest(1400, 1400);
    QByteArray data = QByteArray::fromStdString(bytes);
    QBuffer buffer(&data);
    QImageReader reader(&buffer);
    reader.setAutoTransform(true);
    if (const QImage image = reader.format().startsWith("svg") ? QImage() : reader.read(); !image.isNull()) {
        const bool fits = image.size().boundedTo(largest) == image.size();
        return fits ? image : image.scaled(largest, Qt::KeepAspectRatio, Qt::SmoothTransformation);
    }
    QSvgRenderer svg(data);
    if (!svg.isValid() || svg.defaultSize().isEmpty()) return {};
    QImage image(svg.defaultSize().scaled(largest, Qt::KeepAspectRatio), QImage::Format_RGB32);
    image.fill(Qt::white);
    QPainter painter(&image);
    svg.render(&painter);
    painter.end();
    image.setDevicePixelRatio(std::max(1.0, static_cast<double>(image.width()) / svg.defaultSize().width()));
    return image;
}

}  // namespace

QString paragraphHtml(const std::string& paragraph, const Facts& facts, const PictureAttributes& picture,
                      const QWidget* widget) {
    QString html;
    for (const TextPiece& piece :
         piecesOf(std::string_view(paragraph).substr(paragraph.starts_with(tryMark) ? tryMark.size() : 0))) {
        QString own = pieceHtml(piece, facts, picture, widget);
        if (piece.isEmphasised && !own.isEmpty()) own = "<em>" + own + "</em>";
        html += piece.isStrong && !own.isEmpty() ? "<strong>" + own + "</strong>" : own;
    }
    return html;
}

QString paragraphText(const std::string& paragraph, const Facts& facts) {
    QString html;
    for (const TextPiece& piece : piecesOf(paragraph)) {
        if (piece.kind == TextPiece::Kind::Picture) continue;
        html += piece.kind == TextPiece::Kind::Formula ? qString(texAsHtml(piece.text))
                                                       : pieceHtml(piece, facts, {}, nullptr);
    }
    return QTextDocumentFragment::fromHtml(html.replace("<sub>", "_").replace("<sup>", "^")).toPlainText();
}

QString taskTitle(const LessonStep& step, std::size_t task) {
    return step.tasks.size() > 1 ? QObject::tr("Task %1.").arg(task + 1) : QObject::tr("Task.");
}

QStringList failedClaims(const LessonStep& step, const Facts& facts) {
    QStringList sentences;
    for (const std::string& claim : step.claims) {
        if (const std::string slip = slipIn(claim); !slip.empty())
            sentences << QObject::tr("In the claim %1, %2.").arg(qString(claim), qString(slip));
        else if (!facts.holds(claim))
            sentences << QObject::tr("These runs do not bear out the claim ") + qString(claim);
    }
    return sentences;
}

std::map<std::string, QImage> picturesOf(const Lesson& lesson) {
    std::map<std::string, QImage> pictures;
    for (const auto& [name, picture] : lesson.pictures) {
        pictures[name] = decodedPicture(picture.bytes);
        if (pictures[name].isNull())
            throw InputError(lesson.files.front().path + ": line " + std::to_string(picture.line) + ": " +
                             inQuotes(name) + " is not a PNG, JPEG or SVG picture");
    }
    return pictures;
}

}  // namespace ipmscope
