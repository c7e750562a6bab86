#include "ui/style/typeset.hpp"

#include <QHash>
#include <QPainter>
#include <QRegularExpression>
#include <cmath>

namespace ipmscope {
namespace {

const QRegularExpression& subscriptPattern() {
    static const QRegularExpression pattern(
        QStringLiteral("(?:(?<=\\b[a-zA-ZΘα-ω])|(?<=\\bvar)|(?<=Δ[xst]))_([A-Za-zμ0-9]+)"),
        QRegularExpression::UseUnicodePropertiesOption);
    return pattern;
}

/// Calls `take(piece, font, drop)` for each stretch of the label on one baseline.
template <class Take>
void forEachPiece(const Label& label, const QFont& font, const Take& take) {
    qsizetype done = 0;
    if (label.hasSubscripts && label.text.contains(u'_')) {
        for (auto matches = subscriptPattern().globalMatch(label.text); matches.hasNext();) {
            const QRegularExpressionMatch match = matches.next();
            take(label.text.mid(done, match.capturedStart() - done), font, 0.0);
            take(match.captured(1), scaledFont(font, 0.8), 0.2 * QFontMetricsF(font).height());
            done = match.capturedEnd();
        }
    }
    take(label.text.mid(done), font, 0.0);
}

/// Shortens names such as "ε=0.01, itstart=5, tomography (2)" by whole parts, the commonest first, as long as
/// what is left tells each from the others.
void dropCommonParts(std::vector<Label>& labels, const QFont& font, double room) {
    static const QRegularExpression boundary(QStringLiteral(R"(, | (?=\(\d+\)$))"));
    std::vector<QStringList> all;
    QHash<QString, int> uses;
    for (const Label& label : labels) {
        for (const QString& part : all.emplace_back(label.text.split(boundary))) ++uses[part];
    }
    const auto namesWith = [&](const QStringList& parts) {
        return std::ranges::count_if(all, [&](const QStringList& other) {
            return std::ranges::all_of(parts, [&](const QString& part) { return other.contains(part); });
        });
    };
    for (std::size_t k = 0; k < labels.size(); ++k) {
        QStringList kept = all[k];
        // The first part leads the name, so it goes last.
        QStringList order(kept.rbegin(), kept.rend());
        std::stable_sort(order.begin(), order.end() - 1,
                         [&](const QString& a, const QString& b) { return uses[a] > uses[b]; });
        for (const QString& part : order) {
            if (labels[k].width(font) <= room) break;
            QStringList fewer = kept;
            fewer.removeOne(part);
            if (fewer.empty() || fewer.front().startsWith(u'(') || namesWith(fewer) > namesWith(kept)) continue;
            kept = fewer;
            labels[k].text = kept.join(", ").replace(", (", " (") + u'…';
        }
    }
}

}  // namespace

Label Label::verbatim(const std::string& users) {
    Label label(qString(users).simplified());
    label.hasSubscripts = false;
    return label;
}

double Label::width(const QFont& font) const {
    double total = 0;
    forEachPiece(*this, font, [&](const QString& piece, const QFont& own, double) {
        total += QFontMetricsF(own).horizontalAdvance(piece);
    });
    return total;
}

void Label::draw(QPainter& painter, QPointF anchor, Qt::Alignment side, double room) const {
    const QFont font = painter.font();
    const QFontMetricsF metrics(font);
    Label shown = *this;
    // Shaping text is much of a redraw, so nothing is measured without need.
    if (room < std::numeric_limits<double>::infinity() && width(font) > room)
        shown.text = metrics.elidedText(text, Qt::ElideRight, room);
    double x = anchor.x();
    if (side != Qt::AlignLeft) x -= shown.width(font) / (side == Qt::AlignRight ? 1 : 2);
    forEachPiece(shown, font, [&](const QString& piece, const QFont& own, double drop) {
        painter.setFont(own);
        painter.drawText(QPointF(x, anchor.y() + metrics.capHeight() / 2 + drop), piece);
        if (piece.size() < shown.text.size()) x += QFontMetricsF(own).horizontalAdvance(piece);
    });
}

std::vector<Label> fittedApart(std::vector<Label> labels, const QFont& font, double room) {
    dropCommonParts(labels, font, room);
    const std::vector<Label> whole = labels;
    const QFontMetricsF metrics(font);
    for (Label& label : labels) {
        if (label.width(font) <= room) continue;
        const QString text = label.text;
        qsizetype shared = 0;
        for (const Label& other : whole) {
            if (other.text != text)
                shared = std::max<qsizetype>(shared, std::ranges::mismatch(text, other.text).in1 - text.begin());
        }
        // The part in which they differ is kept, from the comma or blank before it to the one after.
        const qsizetype begin = shared > 0 ? text.lastIndexOf(u' ', shared - 1) + 1 : 0;
        const qsizetype blank = text.indexOf(u' ', shared + 1);
        const QString part = text.mid(begin, blank < 0 ? -1 : blank - begin);
        const QString tail = blank < 0 ? part : part + u'…';
        if (begin == 0 || metrics.horizontalAdvance(text.left(begin) + tail) <= room) {
            label.text = metrics.horizontalAdvance(tail) > room && shared > 1
                             ? metrics.elidedText(text.left(shared + 3), Qt::ElideLeft, room)
                             : metrics.elidedText(text, Qt::ElideRight, room);
            continue;
        }
        // What follows the difference says more than the middle of what they share.
        const double spare = room - metrics.horizontalAdvance(tail) - 1;
        QString head = metrics.elidedText(text.left(begin) + "  ", Qt::ElideRight, std::min(spare, 0.5 * room));
        if (head.size() < 5) head = u'…';
        const double rest = room - metrics.horizontalAdvance(head);
        label.text = rest >= metrics.horizontalAdvance(tail)
                         ? head + metrics.elidedText(text.mid(begin), Qt::ElideRight, rest)
                         : metrics.elidedText(text.left(begin) + tail, Qt::ElideLeft, room);
    }
    return labels;
}

QString richText(const QString& ours) {
    static const QRegularExpression scientific(QStringLiteral(R"(\b\d(\.\d+)?e[-+]\d\d+\b)"));
    QString text = ours;
    for (QRegularExpressionMatch match; (match = scientific.match(text)).hasMatch();) {
        text.replace(match.capturedStart(), match.capturedLength(), shortNumber(match.captured().toDouble(), 6));
    }
    // A line must not break after the bar that opens an absolute value.
    static const QRegularExpression openingBar(QStringLiteral(R"( \|(?=\S))"));
    text.replace(openingBar, QStringLiteral(" |\u2060"));
    return "<span>" + text.toHtmlEscaped().replace(subscriptPattern(), QStringLiteral("<sub>\\1</sub>")) +
           "</span>";
}

QString plainTooltip(const QString& text) {
    return "<span>" + text.toHtmlEscaped().replace(u'\n', QStringLiteral("<br>")) + "</span>";
}

QString shortNumber(double value, int digits) {
    if (!std::isfinite(value)) return std::isnan(value) ? "–" : "∞";
    const QStringList parts = QString::number(value, 'e', digits - 1).split(u'e');
    const int exponent = parts[1].toInt();
    if (exponent >= -3 && exponent <= 4)
        return QString::number(value + 0.0, 'g', std::max(digits, exponent + 1)).replace(u'-', u'−');

    QString text = QString::number(parts[0].toDouble(), 'g', digits).replace(u'-', u'−') + "·10";
    if (text.endsWith("1·10") && text.size() == (value < 0 ? 5 : 4)) text.remove("1·");
    for (const QChar digit : QString::number(exponent))
        text += digit == u'-' ? QChar(u'⁻') : QStringLiteral("⁰¹²³⁴⁵⁶⁷⁸⁹")[digit.digitValue()];
    return text;
}

QString meaningOfVar(const QString& symbol, int window) {
    return QStringLiteral(
               "How much %1 still changes: var = the mean of |%1(k) − %1(k−1)| / |%1(k−1)| over the last %2 "
               "inner iterations k. A var of 0.01 is 1% an iteration.")
        .arg(symbol)
        .arg(window);
}

QString meaningOf(Quantity quantity, int window) {
    switch (quantity) {
    case Quantity::Residual:
        return "How far the inner iterate is from solving the linear system, relative to its right-hand side.";
    case Quantity::PrimalInf:
        return "How far the next point would be from satisfying Ax = b if the solve stopped here: the absolute "
               "2-norm ‖b − Ax‖.";
    case Quantity::DualInf:
        return "How far the next point would be from satisfying the dual equations if the solve stopped here: the "
               "absolute 2-norm ‖c + Qx − Aᵀy − s‖.";
    case Quantity::Mu:
        return "The mean of the products x_j s_j of a variable's distance from its bound and its multiplier; zero "
               "at "
               "the optimum.";
    case Quantity::AlphaX: return "The share of the direction Δx that can be taken without reaching a bound.";
    case Quantity::AlphaS:
        return "The share of the direction Δs that can be taken without a multiplier reaching zero.";
    case Quantity::Mx:
        return "M_x = max |Δx_j / x_j|: the largest change that the direction asks of a variable, relative to its "
               "distance x_j from its bound.";
    case Quantity::Ms:
        return "M_s = max |Δs_j / s_j|: the largest change that the direction asks of a multiplier, relative to "
               "its "
               "size.";
    case Quantity::Energy:
        return "How much CG's last step lowered its quadratic model, relative to the mean of its steps so far.";
    case Quantity::Gain:
        return "How much better the next point would be if the solve stopped here, by μ and the infeasibilities "
               "together; a gain of 2.3 is ten times better.";
    case Quantity::Payoff:
        return "What one more inner iteration is expected to gain, relative to what an iteration has gained on "
               "average.";
    default: return meaningOfVar(qString(symbolOf(sourceOf(quantity))), window);
    }
}

QFont scaledFont(QFont font, double factor) {
    font.setPixelSize(qRound(QFontInfo(font).pixelSize() * factor));
    return font;
}

QFont smallerFont(const QFont& font) {
    return scaledFont(font, 0.88);
}

QFont bolderFont(QFont font) {
    font.setWeight(QFont::DemiBold);
    return font;
}

}  // namespace ipmscope
