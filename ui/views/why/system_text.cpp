#include "ui/views/why/system_text.hpp"

#include <QObject>

#include "core/support/text.hpp"
#include "ui/style/typeset.hpp"

namespace ipmscope {
namespace {

QString countText(std::size_t count) {
    return qString(grouped(static_cast<long long>(count)));
}

QString sizeText(std::size_t rows, std::size_t columns) {
    return countText(rows) + " × " + countText(columns);
}

class SystemWriter {
public:
    SystemWriter(const NewtonPicture& system, const Theme& theme) : system_(system), theme_(theme) {}

    QString blocks() const {
        const std::size_t n = system_.variables;
        const std::size_t m = system_.equalities;
        const QString corner = block(system_.hasQ ? "−(Q + Θ⁻¹)" : "−Θ⁻¹",
                                     sizeText(n, n) + (system_.hasQ ? "" : ", diagonal"), Ink::Purple);
        const QString sign = QStringLiteral("<td rowspan=%1 valign=middle>&nbsp;%2&nbsp;</td>").arg(m > 0 ? 2 : 1);
        QString html = "<table cellspacing=2 cellpadding=3><tr>" + corner +
                       (m > 0 ? block("Aᵀ", sizeText(n, m), Ink::Blue) : "") + sign.arg("·") +
                       block("Δx", countText(n), Ink::Orange) + sign.arg("=") +
                       block("h", "‖h‖ = " + shortNumber(system_.normOfH, 2), Ink::Green) + "</tr>";
        if (m > 0) {
            html += "<tr>" + block("A", sizeText(m, n), Ink::Blue) + block("0", sizeText(m, m), Ink::Muted) +
                    block("Δy", countText(m), Ink::Orange) +
                    block("r_P", "‖r_P‖ = " + shortNumber(system_.normOfRp, 2), Ink::Green) + "</tr>";
        }
        return html + "</table>";
    }

    /// The matrix holds the rows and columns from `first` on.
    QString numbers(const std::vector<Vector>& matrix, const Vector& rightHandSide, std::size_t first) const {
        const NewtonPicture::Numbers& all = *system_.numbers;
        const auto name = [&](std::size_t i) {
            return "<td align=right style='white-space:pre; color:" + theme_.colour(Ink::Muted).name() + "'>" +
                   qString(all.names[first + i]).left(12).toHtmlEscaped() + "</td>";
        };
        QString html = "<table cellspacing=1 cellpadding=2 style='font-size:small'><tr><td></td>";
        for (std::size_t j = 0; j < matrix.size(); ++j) html += name(j);
        html +=
            "<td></td><td align=right style='white-space:pre'>step</td><td></td><td align=right "
            "style='white-space:pre'>right side</td></tr>";
        for (std::size_t i = 0; i < matrix.size(); ++i) {
            html += "<tr>" + name(i);
            for (std::size_t j = 0; j < matrix.size(); ++j)
                html += entry(matrix[i][j], first + i, first + j, first > 0);
            const bool hasSigns = i == matrix.size() / 2;
            html += QString(hasSigns ? "<td>·</td>" : "<td></td>") +
                    cell(shortNumber(all.solution[first + i]), Ink::Orange) +
                    (hasSigns ? "<td>≈</td>" : "<td></td>") + cell(shortNumber(rightHandSide[i]), Ink::Green) +
                    "</tr>";
        }
        return html + "</table>";
    }

private:
    QString cell(const QString& html, Ink ink, const char* side = "right") const {
        return QStringLiteral("<td align=%1 style='white-space:pre' bgcolor='%2'>")
                   .arg(side, theme_.tint(ink, 0.14).name()) +
               html + "</td>";
    }

    QString block(const QString& symbol, const QString& size, Ink ink) const {
        return cell(
            "&nbsp;<b>" + richText(symbol) + "</b>&nbsp;<br><small>&nbsp;" + richText(size) + "&nbsp;</small>", ink,
            "center");
    }

    QString entry(double value, std::size_t row, std::size_t column, bool isNormal) const {
        const std::size_t n = system_.variables;
        if (!isNormal && row >= n && column >= n) return cell("", Ink::Muted);
        return cell(value == 0 ? "" : shortNumber(value),
                    isNormal || (row < n && column < n) ? Ink::Purple : Ink::Blue);
    }

    const NewtonPicture& system_;
    const Theme& theme_;
};

QString howItIsSolved(const NewtonPicture& system, Method method) {
    const QString unknowns = countText(system.unknowns);
    const QString solver =
        method == Method::Direct ? QObject::tr("A factorisation") : (method == Method::Cg ? "CG" : "MINRES");
    switch (system.form) {
    case NewtonForm::Primal:
        return QObject::tr(
                   "There are no equalities. %1 solves for the %2 unknowns Δx; Q + Θ⁻¹ is positive definite.")
            .arg(solver, unknowns);
    case NewtonForm::NormalEquations:
        return QObject::tr(
                   "The first block is diagonal, so Δx is eliminated. CG solves the %1 normal equations A%2Aᵀ Δy = "
                   "r_P + A%2h, "
                   "which are positive definite.")
            .arg(unknowns, system.hasQ ? "(Q + Θ⁻¹)⁻¹" : "Θ");
    case NewtonForm::Augmented:
        return QObject::tr("%1 solves for all %2 unknowns at once. The matrix is symmetric, but indefinite.")
            .arg(solver, unknowns);
    case NewtonForm::Reduced: break;
    }
    return QObject::tr(
               "The differences between pixels and their equalities are eliminated. %1 solves for the %2 pixels "
               "that are left.")
        .arg(solver, unknowns);
}

QString prose(const QString& text) {
    return "<p>" + richText(text) + "</p>";
}

}  // namespace

QString systemText(const NewtonPicture& system, Method method, bool isCorrector, const Theme& theme) {
    const SystemWriter writer(system, theme);
    QString html =
        writer.blocks() +
        prose(howItIsSolved(system, method) + " " +
              (isCorrector ? QObject::tr("A corrector keeps the matrix. Its h only moves products x_j s_j towards "
                                         "μ, and its r_P is zero.")
                           : QObject::tr("h holds the dual residual and how far each x_j s_j is from its target%1.")
                                 .arg(system.equalities > 0 ? QObject::tr(", and r_P = b − Ax") : "")));
    if (!system.numbers) {
        return html +
               prose(QObject::tr(
                         "A system of up to %1 variables and equalities is written out here; Ctrl+N begins one.")
                         .arg(NewtonPicture::mostWrittenOut));
    }
    html += writer.numbers(system.numbers->augmented, system.numbers->rightHandSide, 0) +
            prose(QObject::tr("These are in the problem's own units, and for a minimum; the solver scales them "
                              "first, and regularises a little. "
                              "A name in brackets is the variable that stands for that row's value."));
    if (system.numbers->normal.empty()) return html;
    return html + prose(QObject::tr("The normal equations:")) +
           writer.numbers(system.numbers->normal, system.numbers->normalRightHandSide, system.variables);
}

}  // namespace ipmscope
