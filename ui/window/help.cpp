#include "ui/window/help.hpp"

#include <QDialog>
#include <QDialogButtonBox>
#include <QMenu>
#include <QTextBrowser>

#include "core/ipm/rules/named_rule.hpp"
#include "core/support/version.hpp"
#include "ui/style/command.hpp"
#include "ui/style/typeset.hpp"
#include "ui/style/widgets.hpp"

namespace ipmscope {
namespace {

using Entries = QList<std::pair<QString, QString>>;

QString section(const QString& heading, const Entries& entries) {
    QString html = "<h3>" + heading + "</h3><table cellspacing=0 cellpadding=3>";
    for (const auto& [term, meaning] : entries)
        html += "<tr><td width=150><b>" + richText(term) + "</b></td><td>" + richText(meaning) + "</td></tr>";
    return html + "</table>";
}

Entries stoppingTerms() {
    Entries terms{{"ε", "A quantity has settled once its var is below ε."},
                  {"itstart",
                   "The rule may not stop a solve before this inner iteration. Nor can it before a var has its "
                   "window of changes, so the earliest stop is max(itstart, window + 1): with the usual window of "
                   "5, itstart has no effect below 6."},
                  {"window", "The number of inner iterations over which a var averages the relative changes."},
                  {"θ", "The payoff below which a solve stops, under the rule of that name."}};
    for (const RuleKind& rule : ruleKinds()) terms.emplaceBack(qString(rule.name), qString(rule.summary));
    return terms + Entries{{"tightening",
                            "The factor by which ε, θ and the tolerances shrink while the outer iterations stall."},
                           {"residual ceiling",
                            "On the normal equations, the largest residual that cannot spoil primal feasibility. "
                            "Where the ceiling is below the tolerance, the solve uses the ceiling instead."},
                           {"Lemma 1", "The step that is guaranteed under IPM-I; it shrinks as 1/M²."}};
}

QString glossaryText() {
    Entries watched;
    for (std::size_t k = 0; k < static_cast<std::size_t>(Quantity::VarP); ++k) {
        watched.emplaceBack(qString(symbolOf(static_cast<Quantity>(k))), meaningOf(static_cast<Quantity>(k)));
    }
    watched.emplaceBack("var_P, var_D, var_Mx, var_Ms, var_μ",
                        "For q = ‖p_inf‖, ‖d_inf‖, M_x, M_s or μ. " + meaningOfVar("q", 5));
    for (const Quantity quantity : {Quantity::Energy, Quantity::Gain, Quantity::Payoff})
        watched.emplaceBack(qString(symbolOf(quantity)), meaningOf(quantity));
    return section(
               "The problem",
               {{"x",
                 "The variables: minimise cᵀx + ½xᵀQx subject to Ax = b and bounds. In M_x and μ it stands for the "
                 "distance from a bound."},
                {"y, s", "The multipliers of the equalities and of the bounds."},
                {"Δx, Δy, Δs", "The direction of a step, from Newton's equations."},
                {"feasible",
                 "A point is primal feasible if Ax = b and x is within its bounds, and dual feasible if Aᵀy + s = "
                 "c + Qx with s ≥ 0. "
                 "The method needs neither until the end."},
                {"infeasibility",
                 "The size of what is left of those equations. A step of length α along an exact direction leaves "
                 "1 − α of it. The plots of one solve show absolute 2-norms; those of the outer iterations show it "
                 "relative to the size of the data."},
                {"central path",
                 "The points at which every product x_j s_j equals μ. It leads to the optimum as μ falls to zero."},
                {"gap",
                 "The primal less the dual objective, which bounds how far the objective is from its optimum."}}) +
           section(
               "The method",
               {{"outer iteration", "One step of the interior point method."},
                {"inner iteration",
                 "One step of CG or MINRES on Newton's equations; it costs one product with their matrix."},
                {"solve",
                 "The inner iterations that find one direction. An outer iteration has one or more solves."},
                {"run", "All the outer iterations on one problem with one set of settings."},
                {"predictor", "The first solve of an outer iteration, which aims at a much smaller μ."},
                {"corrector", "A further solve that evens out the products x_j s_j, so that a longer step fits."},
                {"clipped step",
                 "Each pixel takes its whole step but keeps a tenth of its value, so that none holds up the rest."},
                {"Θ",
                 "The diagonal matrix of the ratios x_j / s_j. It is all that changes in Newton's matrix, and its "
                 "entries go to 0 or ∞ as μ falls."},
                {"normal equations", "AΘAᵀΔy = …: what is left of Newton's equations once Δx is eliminated too."},
                {"Krylov error",
                 "What an inexact direction leaves of Newton's equations: the residual of CG or MINRES, as a "
                 "vector."},
                {"Ritz values",
                 "Estimates of the preconditioned matrix's eigenvalues, from the coefficients of CG or MINRES. "
                 "Harmonic ones estimate those next to zero."},
                {"κ",
                 "The condition number: the greatest eigenvalue over the least, in size. CG's classical bound "
                 "takes about √κ iterations for a digit."},
                {"P", "The preconditioner. MINRES measures its residual in the norm of P⁻¹."},
                {"σ", "The factor by which a step aims to reduce μ."},
                {"γ, β",
                 "The neighbourhood of the central path: products from γμ to μ/γ, and infeasibilities at most β "
                 "times behind μ."}}) +
           section("Watched at each inner iteration", watched) + section("Stopping", stoppingTerms()) +
           section("The problems",
                   {{"image size",
                     "Pixels along each side of a reconstruction. The paper and the command line call it level."},
                    {"ρ", "The weight of ½‖x‖², which smooths an image."},
                    {"η", "The weight of x₁ᵀx₂, which keeps two materials apart."},
                    {"λ", "The weight of the penalty on differences between neighbouring pixels."},
                    {"total variation",
                     "The sum of those differences' sizes. It removes noise and streaks, and keeps edges."},
                    {"FBP, SIRT",
                     "Filtered back-projection and the simultaneous iterative reconstruction technique: the usual "
                     "methods, to compare with."},
                    {"L2 error", "The distance from the truth, relative to the truth's size."},
                    {"SSIM", "Structural similarity to the truth; 1 is identical."},
                    {"misclassified",
                     "The share of pixels that are wrong once the image is thresholded to the truth's number of "
                     "pixels."},
                    {"τ", "In compressed sensing, the weight of ‖x‖₁, which makes x sparse."},
                    {"n_c, β", "In PDE control, the grid of 2^n_c cells a side, and the cost of the control."}});
}

QString keysText() {
    return section("Plots",
                   {{"point", "Reads out every value; so do ← and →."},
                    {"rest on a label, ↑ and ↓",
                     "Explains a title, a line or an entry of the legend. Tab reaches the plot."},
                    {"wheel, + and −", "Zoom. A drag pans, and Esc undoes it."},
                    {"click, Enter", "On a bar, selects its solve. Alt+← and Alt+→ go through the solves."},
                    {"drag ε or itstart", "Previews the stop, and runs on release."},
                    {"▲, ▼ on an edge", "The curve has left the axis there."},
                    {"double click", "Enlarges a pane, or brings the others back."},
                    {"right click, Menu", "Hides panes, shows those that have no room, and exports the figure."}}) +
           section("Sliders",
                   {{"drag, ← and →", "Solves again at each round value. A quick problem follows the drag."},
                    {"point at the curve", "Reads out the whole run's work at that value; a click goes there."}}) +
           section("Images",
                   {{"wheel, + and −", "Zoom all images together. A drag pans; a double click or Esc undoes it."},
                    {"arrow keys",
                     "Move the pointer, ten pixels with Shift. Space starts and ends a profile or region, or "
                     "stands for a click."},
                    {"click, Page Down", "Chooses the image whose levels are set."}}) +
           section("Runs",
                   {{"F2, P, H, Del", "Rename, pin, hide or delete the run in the list. Renaming pins it too."},
                    {"Ctrl+Z, Ctrl+Y", "Undo or redo an edit, a change of settings or a deletion."}}) +
           section("Lessons", {{"Page Down, Page Up",
                                "Scroll the text, and then go on or back, as a presenter's remote does."}}) +
           section("Plane", {{"Space, arrow keys", "Choose a constraint or the objective, and move it."}});
}

QString aboutText() {
    return "<h2>" + QString(programAndVersion()) +
           "</h2><p>A workbench for inexact interior point methods.</p>"
           "<p>It follows F. Zanetti and J. Gondzio, <i>A new stopping criterion for Krylov solvers applied in "
           "Interior Point Methods</i>.</p>"
           "<p>It links to Qt Charts and FFTW, so this program is under the terms of the GNU GPL, version 3.</p>";
}

void showPage(QWidget& window, const QString& title, const QString& html, int lines) {
    auto* dialog = new QDialog(&window);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(title);
    auto* page = named(new QTextBrowser, "help-page", title);
    page->document()->setDocumentMargin(12);
    page->setHtml(html);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
    QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
    QVBoxLayout* layout = column(dialog, 10, 8);
    layout->addWidget(page);
    layout->addWidget(buttons);
    dialog->resize((QSize(44, lines) * window.fontMetrics().height()).boundedTo(0.9 * window.size()));
    dialog->show();
}

}  // namespace

void fillHelpMenu(QMenu& menu, QWidget& window) {
    menu.addActions(
        {makeCommand(&menu, "glossary", QObject::tr("&Glossary"), Qt::Key_F1,
                     QObject::tr("What every symbol means"),
                     [&window] { showPage(window, QObject::tr("Glossary"), glossaryText(), 36); }),
         makeCommand(&menu, "keys", QObject::tr("&Mouse and keys"), {},
                     QObject::tr("How to work the plots and images"),
                     [&window] { showPage(window, QObject::tr("Mouse and keys"), keysText(), 32); }),
         makeCommand(&menu, "about", QObject::tr("&About"), {}, QObject::tr("The version and the credits"),
                     [&window] { showPage(window, QObject::tr("About ipmscope"), aboutText(), 15); })});
}

}  // namespace ipmscope
