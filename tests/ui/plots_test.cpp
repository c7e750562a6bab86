#include <QCheckBox>
#include <QTableView>
#include <QToolTip>
#include <set>

#include "core/study/runs/hindsight.hpp"
#include "tests/support/driver.hpp"
#include "ui/plots/plot_geometry.hpp"

namespace ipmscope::test {

/// What the plots draw, what they say of it, and how they use their room.
class PlotsTest : public QObject {
    Q_OBJECT

    static void present(PlotStack& plot, PlotModel model, QSize size) {
        plot.resize(size);
        plot.setModel(std::move(model));
        plot.show();
        QVERIFY(QTest::qWaitForWindowExposed(&plot));
    }

    /// A line with two gaps, dots of two shapes, and two bars on top of each other.
    static PlotModel oneOfEach() {
        PaneModel pane{.id = "all", .title = "All", .yRange = Range{0, 10}};
        pane.curves = {{"line", {Ink::Red}, {{0, 9}, {2, 9}, {3, 20}, {4, 9}, {6, 9}, {7, 20}, {8, 9}, {10, 9}}},
                       {"round", {Ink::Green}, {{3, 7}}, {}, Curve::Style::Dots},
                       {"square", {Ink::Purple, Qt::DashLine}, {{7, 7}}, {}, Curve::Style::Dots}};
        pane.bars = {{{4, 6}, {0, 2}, Ink::Blue}, {{4, 6}, {2, 5}, Ink::Orange}};
        return {.xRange = {0, 10}, .panes = {pane}};
    }

    /// The colours of `oneOfEach` that a picture has.
    static QList<int> inksIn(const QImage& picture, const Theme& theme, QRect within) {
        QList<int> found;
        for (const Ink ink : {Ink::Blue, Ink::Orange, Ink::Green, Ink::Red, Ink::Purple}) {
            int count = 0;
            for (int y = within.top(); y <= within.bottom(); ++y) {
                for (int x = within.left(); x <= within.right(); ++x)
                    count += picture.pixel(x, y) == theme.colour(ink).rgb() ? 1 : 0;
            }
            if (count > 0) found << static_cast<int>(ink);
        }
        return found;
    }

    static std::vector<Hint> hintsOf(const PlotStack& plot) {
        std::vector<Hint> all;
        for (const PlotPane* pane : plot.findChildren<PlotPane*>()) {
            for (Hint hint : pane->hints()) {
                hint.place.translate(pane->pos());
                all.push_back(hint);
            }
        }
        return all;
    }

    static QStringList shownPanes(const PlotStack& plot) {
        QStringList ids = plot.paneIds();
        ids.removeIf([&](const QString& id) { return plot.pane(id) == nullptr; });
        return ids;
    }

    static QString tooltipAt(const PlotPane& pane, QPointF at) {
        QHelpEvent help(QEvent::ToolTip, at.toPoint(), pane.mapToGlobal(at.toPoint()));
        QApplication::sendEvent(pane.viewport(), &help);
        return QToolTip::text();
    }

    static QStringList markLabels(Driver& user) {
        QStringList labels;
        for (const Guide& mark : user.plot("inner-plot").model().marks) labels << mark.label.text;
        return labels;
    }

private slots:
    void theChartDrawsEveryPieceDotAndBar() {
        PlotStack plot("all", "all");
        present(plot, oneOfEach(), {600, 300});
        const PlotPane& pane = *plot.pane("all");
        const Theme theme(plot);
        const auto colourAt = [&](double x, double value) {
            return pane.viewport()->grab().toImage().pixelColor(Driver::placeOf(pane, x, value).toPoint()).name();
        };
        const std::vector<std::tuple<double, double, Ink>> expected{
            {3, 7, Ink::Green}, {7, 7, Ink::Purple}, {5.5, 1, Ink::Blue}, {5.5, 3, Ink::Orange}};
        for (const auto& [x, value, ink] : expected) QCOMPARE(colourAt(x, value), theme.colour(ink).name());
        QCOMPARE(std::ranges::count(pane.chart()->series(), "line", &QAbstractSeries::name), 3);

        // Without its series nothing is left but the arrowheads on the upper edge.
        const QRect data = QRectF(Driver::placeOf(pane, 0, 9.3), Driver::placeOf(pane, 10, 0)).toRect();
        QCOMPARE(inksIn(pane.viewport()->grab().toImage(), theme, data).size(), 5);
        for (QAbstractSeries* series : pane.chart()->series()) series->hide();
        QCOMPARE(inksIn(pane.viewport()->grab().toImage(), theme, data), QList<int>());
    }

    void anExportHasThemToo() {
        PlotStack plot("all", "all");
        present(plot, oneOfEach(), {600, 300});
        const QImage picture = pictureOf(plot.drawing(), {}, 300);
        // Below the legend and the arrowheads.
        const QRect data = picture.rect().adjusted(0, picture.height() / 7, 0, 0);
        QCOMPARE(inksIn(picture, printTheme(), data).size(), 5);
        QVERIFY(!svgOf(plot.drawing(), {}).contains("<image"));
    }

    void seriesThatAreNoLongerNeededShowNothing() {
        PlotStack plot("all", "all");
        present(plot, oneOfEach(), {600, 300});
        plot.setModel({.panes = {{.id = "empty", .title = "Empty"}}});
        QCOMPARE(inksIn(plot.grab().toImage(), Theme(plot), plot.rect().adjusted(2, 2, -2, -2)), QList<int>());
        plot.setModel(oneOfEach());
        QCOMPARE(inksIn(plot.grab().toImage(), Theme(plot), plot.pane("all")->mapping().area.toRect()).size(), 5);
    }

    void gapsTooNarrowToSeeCostNoSeries() {
        Curve jagged{"jagged", {}};
        for (int k = 0; k <= 20'000; ++k)
            jagged.points.emplace_back(k, k % 7 == 0 || std::abs(k - 9000) < 500 ? 0 : 1);
        QCOMPARE(visibleLines(jagged, true, {0, 20'000}, {-3, 1}, 250).size(), 2);
    }

    void everyLabelHasAMeaning_data() {
        QTest::addColumn<QString>("rule");
        for (const char* rule : {"indicators", "payoff", "fixtol", "ipm-i", "energy", "formula"})
            QTest::newRow(rule) << rule;
    }

    void everyLabelHasAMeaning() {
        QFETCH(const QString, rule);
        Driver user(smallTomography().with({{"level", 16}, {"rule", rule.toStdString()}, {"max-outer", 8}}));
        user.the<QCheckBox>("other-rules").setChecked(true);
        for (const char* view : {"inner", "outer", "centrality", "parts", "system", "spectrum", "conditioning"}) {
            user.window.turnTo(view);
            user.settle();
            for (const PlotStack* plot : {user.window.views().plot(), &user.plot("solve-strip")}) {
                const std::vector<Hint> hints = hintsOf(*plot);
                QVERIFY2(hints.size() >= 3, qPrintable(view + (": " + plot->objectName())));
                QStringList unexplained;
                for (const Hint& hint : hints) {
                    if (QString(hint.meaning).remove("The axis is logarithmic.").isEmpty())
                        unexplained << view + (": " + hint.name.text);
                }
                QCOMPARE(unexplained.join("; "), "");
            }
        }
    }

    void aLabelExplainsItselfToThePointerAndTheKeyboard() {
        Driver user(smallTomography().with({{"window", 4}}));
        PlotStack& plot = user.plot("inner-plot");
        const PlotPane& pane = *plot.pane("var");
        VERIFY_CONTAINS(tooltipAt(pane, Driver::placeOf(pane, 30, 0.01)), "settled once its var is below");
        const double row = 1.5 * pane.fontMetrics().height();
        VERIFY_CONTAINS(tooltipAt(pane, pane.mapping().area.topRight() + QPointF(40, row)),
                        "over the last 4 inner");

        const QString atRest = plot.accessibleDescription();
        QStringList spoken;
        for (QTest::keyClick(&plot, Qt::Key_Down); !spoken.contains(plot.accessibleDescription());
             QTest::keyClick(&plot, Qt::Key_Down))
            spoken << plot.accessibleDescription();
        for (const char* part : {"M_x = max |Δx_j / x_j|", "M_s = max |Δs_j / s_j|", "stop at", "Shaded",
                                 "Infeasibility, absolute", "itstart", "ε = 0.01", "One step of CG"})
            VERIFY_CONTAINS(spoken.join(u'\n'), part);
        QTest::keyClick(&plot, Qt::Key_Up);
        QCOMPARE(plot.accessibleDescription(), spoken.back());
        VERIFY_CONTAINS(user.text("inner-plot-bubble"), "One step of CG");
        QVERIFY(user.the("inner-plot-bubble").isVisible());
        QTest::keyClick(&plot, Qt::Key_Escape);
        QCOMPARE(plot.accessibleDescription(), atRest);
        QVERIFY(user.the("inner-plot-bubble").isHidden());
    }

    void theEarliestStopIsShadedWhateverItstartSays() {
        Driver user(smallTomography().with({{"itstart", 2}}));
        QCOMPARE(user.plot("inner-plot").model().shaded.value().most, 6);
        QCOMPARE(markLabels(user).back(), "itstart 2: no effect below 6");
        user.enter("itstart", "9");
        user.settle();
        QCOMPARE(user.plot("inner-plot").model().shaded.value().most, 9);
        QCOMPARE(markLabels(user).back(), "itstart 9: earliest stop");
    }

    void otherRulesAreMarkedInALessonButNotAfterIt() {
        Driver user(smallTomography());
        QCOMPARE(markLabels(user).filter("fixtol"), QStringList());
        user.window.openLesson(4, 0);
        user.settle();
        QCOMPARE(markLabels(user).filter("fixtol").size(), 1);
        user.window.lessons().close();
        user.settle();
        QCOMPARE(markLabels(user).filter("fixtol"), QStringList());
    }

    void eachBarHasTheColourOfWhatHeldItsSolveUp() {
        Driver user(smallTomography().with({{"eps", 0.03}}));
        const std::vector<Bar>& bars = user.plot("solve-strip").model().panes.at(0).bars;
        QCOMPARE(bars.size(), user.run().solves.size());
        std::set<Ink> inks;
        for (std::size_t k = 0; const SolveTrace& solve : user.run().solves) {
            const Bar& bar = bars[k++];
            const std::optional<Quantity> last = lastToSettle(user.run().settings(), solve);
            const bool byRule = solve.end->reason == StopReason::Rule;
            QCOMPARE(bar.ink, last ? strokeOf(*last).ink : (byRule ? Ink::Sky : Ink::Muted));
            VERIFY_CONTAINS(bar.meaning,
                            last ? symbolOf(sourceOf(*last)) : (byRule ? "earliest stop" : "tolerance"));
            inks.insert(bar.ink);
        }
        VERIFY_AT_MOST(4, inks.size());
        QCOMPARE(user.plot("solve-strip").model().panes[0].curves.size(), inks.size());
    }

    void aSolveWithoutIterationsHasNoBarButCanBeSelected() {
        Driver user(requestFor(projectFile("resources/examples/bakery.mps")).with({{"method", "direct"}}));
        const PlotPane& pane = *user.plot("solve-strip").pane("solves");
        QCOMPARE(user.plot("solve-strip").model().panes.at(0).bars.size(), 0);
        QTest::mouseClick(pane.viewport(), Qt::LeftButton, {}, Driver::placeOf(pane, 2, 3).toPoint());
        QCOMPARE(user.workspace().solve()->context.id.outer, 2);
    }

    void theLeastImportantPanesGiveWayAndCanBeHadBack() {
        PlotModel model;
        for (const auto& [id, importance] : {std::pair("a", 2), {"b", 0}, {"c", 1}, {"d", 3}})
            model.panes.push_back({.id = id, .title = id, .importance = importance});
        PlotStack plot("low", "low");
        present(plot, model, {600, 400});
        QLabel& leftOut = *plot.findChild<QLabel*>("low-left-out");
        QCOMPARE(shownPanes(plot), QStringList({"a", "b", "c", "d"}));
        QVERIFY(leftOut.isHidden());

        plot.resize(600, 140);
        QTRY_COMPARE(shownPanes(plot), QStringList({"a", "d"}));
        VERIFY_CONTAINS(leftOut.text(), R"(href="b")");
        VERIFY_CONTAINS(QString(svgOf(plot.drawing(), {})), ">b</text>");
        emit leftOut.linkActivated("b");
        QTRY_COMPARE(shownPanes(plot), QStringList({"b", "d"}));
        plot.showOnly({"a", "b", "c"});
        QCOMPARE(shownPanes(plot), QStringList({"a", "b", "c"}));
    }

    void aSmallScreenHasAllPanesButAPresentationFewer() {
        Driver user(smallTomography());
        user.window.resize(1280, 720);
        user.settle();
        const PlotStack& plot = user.plot("inner-plot");
        QCOMPARE(shownPanes(plot), plot.paneIds());
        user.window.setAppearance(false, true);
        user.settle();
        const QStringList shown = shownPanes(plot);
        double lowest = 720;
        for (const QString& id : shown) lowest = std::min(lowest, plot.pane(id)->mapping().area.height());
        user.window.setAppearance(false, false);
        VERIFY_AT_MOST(58, lowest);
        QCOMPARE(shown.front(), "residual");
        QCOMPARE(shown.back(), "var");
    }

    void oneLegendHoldsADozenLongNamesAndReadsOutThePanePointedAt() {
        PlotModel model{.xRange = {0, 2}, .panes = {{"upper", "Upper"}, {"lower", "Lower"}}, .hasOneLegend = true};
        for (int run = 0; run < 12; ++run) {
            const Label name = Label::verbatim("neighbourhood, ε=0.003, itstart=" + std::to_string(run));
            model.panes[0].curves.push_back({name, strokeOfRun(run), {{1, 100.0 + run}}});
            model.panes[1].curves.push_back({name, strokeOfRun(run), {{1, 200.0 + run}}});
        }
        PlotStack plot("runs", "runs");
        present(plot, model, {750, 260});
        for (const auto& [id, first] : {std::pair("upper", 100), {"lower", 200}}) {
            Driver::move(*plot.pane(id)->viewport(), Driver::placeOf(*plot.pane(id), 1, first));
            std::map<QString, QRectF> rows;
            for (const Hint& hint : hintsOf(plot)) {
                if (!hint.name.hasSubscripts) rows[hint.name.text] = hint.place;
            }
            QCOMPARE(rows.size(), 12);
            const Label last(QStringLiteral("neighbourhood, ε=0.003, itstart=11: %1").arg(first + 11));
            VERIFY_AT_MOST(last.width(smallerFont(plot.font())) + 25, rows.at(last.text).width());
            VERIFY_AT_MOST(rows.at(last.text).bottom(), plot.height());
        }
    }

    void aLongLabelIsShortenedBeforeAnotherIsLost() {
        const Label lengthy("a label that is far too long for the room that it has");
        PlotStack plot("marks", "marks");
        present(plot, {.panes = {{"one", "One"}}, .marks = {{.at = 0.5, .label = lengthy, .brief = "brief"}}},
                {600, 300});
        const auto figure = [&](double millimetres) {
            return QString(svgOf(plot.drawing(), {.widthMm = millimetres}));
        };
        VERIFY_CONTAINS(figure(200), lengthy.text);
        VERIFY_CONTAINS(figure(85), ">brief<");
    }

    void theAxisMakesRoomForLongTicks() {
        const Range values{-1.00004e-7, -1.00001e-7};
        PlotStack plot("ticks", "ticks");
        present(plot, {.panes = {{.id = "fine", .title = "Fine", .yRange = values}}}, {600, 300});
        for (const Tick& tick : linearTicks(values, 7))
            VERIFY_AT_MOST(Label(tick.text).width(smallerFont(plot.font())),
                           plot.pane("fine")->mapping().area.left());
    }

    void noColumnOfTheTableIsCut() {
        Driver user(smallTomography());
        user.window.turnTo("table");
        user.settle();
        const auto& table = user.the<QTableView>("records");
        QList<int> edges;
        for (int column = 0; column < table.model()->columnCount(); ++column) {
            VERIFY_AT_MOST(static_cast<const QAbstractItemView&>(table).sizeHintForColumn(column),
                           table.columnWidth(column));
            edges << table.columnViewportPosition(column) + table.columnWidth(column);
        }
        QCOMPARE(edges.count(table.viewport()->width()), 1);
        VERIFY_CONTAINS(table.model()->headerData(2, Qt::Horizontal, Qt::ToolTipRole).toString(), "absolute");
    }
};

IPMSCOPE_SUITE(PlotsTest)

}  // namespace ipmscope::test

#include "plots_test.moc"
