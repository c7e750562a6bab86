#include <QScrollArea>
#include <QScrollBar>
#include <QSettings>
#include <QTabBar>
#include <QToolButton>
#include <QToolTip>

#include "core/io/npy.hpp"
#include "tests/support/driver.hpp"
#include "tests/support/sample_scan.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// The welcome, and that only what applies is shown.
class FirstMinuteTest : public QObject {
    Q_OBJECT

    static void clickTab(Driver& user, const QString& barName, const QString& title) {
        auto& bar = user.the<QTabBar>(barName);
        int tab = 0;
        while (tab < bar.count() && bar.tabText(tab) != title) ++tab;
        QVERIFY2(tab < bar.count(), qPrintable(title));
        QTest::mouseClick(&bar, Qt::LeftButton, {}, bar.tabRect(tab).center());
        user.settle();
    }

    /// Every page that the bar leads to.
    static QString pagesOffered(Driver& user) {
        QStringList pages;
        auto& groups = user.the<QTabBar>("view-groups");
        const auto& bar = user.the<QTabBar>("view-pages");
        for (int group = 0; group < groups.count(); ++group) {
            groups.setCurrentIndex(group);
            for (int page = 0; page < bar.count(); ++page) pages << bar.tabData(page).toString();
        }
        groups.setCurrentIndex(0);
        return pages.join(u' ');
    }

    /// Of these options, those whose fields are on screen.
    static QString shownOf(Driver& user, const QString& options) {
        QStringList shown = options.split(u' ');
        shown.removeIf([&](const QString& option) { return !user.the(option + "-input").isVisible(); });
        return shown.join(u' ');
    }

    Scratch scratch_;

private slots:
    void cleanup() { QSettings().clear(); }

    void theWelcomeLeadsOnAndCanBeDismissedForGood() {
        Driver user;
        user.trigger("show-welcome");
        user.settle();
        QVERIFY(user.the("welcome").isVisible());
        QVERIFY(user.run().setup.request == MainWindow::firstRequest());
        QVERIFY(user.plot("inner-plot").isVisible());
        QVERIFY(user.window.results().isVisible());
        QVERIFY(!user.the<QScrollArea>("settings").verticalScrollBar()->isVisible());

        user.trigger("welcome-tune");
        QCOMPARE(asText(user.window.views().currentName()), "sweep");
        user.trigger("show-welcome");
        user.trigger("welcome-learn");
        user.settle();
        QVERIFY(user.window.lessons().lesson().has_value());
        QVERIFY(!user.the("welcome").isVisible());
        QVERIFY(!Welcome::isDismissed());

        user.trigger("show-welcome");
        user.settle();
        QVERIFY(!user.window.lessons().lesson().has_value());
        user.trigger("welcome-dismiss");
        QVERIFY(Welcome::isDismissed());
        QVERIFY(!user.the("welcome").isVisible());
    }

    void onlyTheViewsThatApplyAreOffered_data() {
        QTest::addColumn<Request>("request");
        QTest::addColumn<QString>("pages");
        QTest::newRow("paper") << smallTomography()
                               << "inner why centrality table outer compare sweep images regions";
        QTest::newRow("tv") << Request{"tomography", {{"level", 16}, {"penalty", "tv"}}}
                            << "inner why centrality table outer compare sweep images regions weights";
        QTest::newRow("direct") << Request{"pde", {{"nc", 3}, {"method", "direct"}}}
                                << "why centrality outer compare sweep images";
        QTest::newRow("two variables") << LpEditor::firstProblem()
                                       << "inner why centrality table outer plane duals compare sweep images";
    }

    void onlyTheViewsThatApplyAreOffered() {
        QFETCH(const Request, request);
        QFETCH(const QString, pages);
        Driver user(request);
        QCOMPARE(pagesOffered(user), pages);
        user.window.resize(1024, 700);
        user.settle();
        QCOMPARE(user.window.width(), 1024);
        for (const char* name : {"view-groups", "view-pages"}) {
            const auto& bar = user.the<QTabBar>(name);
            VERIFY_AT_MOST(bar.x() + bar.tabRect(bar.count() - 1).right(), bar.parentWidget()->width());
        }
    }

    void aViewThatNoLongerAppliesGivesWayUnlessItWasAskedFor() {
        Driver user;
        user.trigger("new-lp");
        user.settle();
        QCOMPARE(asText(user.window.views().currentName()), "plane");
        user.window.begin(smallTomography());
        user.settle();
        QCOMPARE(asText(user.window.views().currentName()), "inner");
        VERIFY_CONTAINS(user.the<QAction>("view-plane").toolTip(), "two variables");

        for (const std::string& view : viewNames()) {
            user.window.turnTo(view);
            user.enter("eps", QString::number(0.02 + 0.001 * static_cast<double>(view.size())));
            user.settle();
            QCOMPARE(asText(user.window.views().isVisible() ? user.window.views().currentName() : "images"),
                     asText(view));
        }
    }

    void aScanOpensLargeWithThePlotsOneClickAway() {
        Driver user(smallTomography());
        user.drop({scratch_.write("mine.npy", encodeNpy(sampleSinogram()))});
        user.settle();
        user.the<QDialog>().accept();
        user.settle();
        QCOMPARE(asText(user.run().setup.request.family), "scan");
        QVERIFY(!user.window.views().isVisible());
        VERIFY_AT_MOST(0.75 * user.window.width(), user.window.results().width());
        clickTab(user, "view-groups", "This solve");
        QVERIFY(user.plot("inner-plot").isVisible());
        QVERIFY(user.window.results().isVisible());
    }

    void onlyTheSettingsThatApplyAreShown() {
        const QString options = "weight eta eps itstart theta a inner-tol tol0 window";
        Driver user(smallTomography());
        QCOMPARE(shownOf(user, options), "eps itstart");
        user.choose("rule-input", "fixtol");
        user.settle();
        QCOMPARE(shownOf(user, options), "inner-tol");
        for (QToolButton* more : user.window.findChildren<QToolButton*>("more")) more->setChecked(true);
        QCOMPARE(shownOf(user, options), "eta inner-tol");
        user.choose("rule-input", "vartol");
        user.choose("penalty-input", "gradient");
        user.enter("energies", "1");
        user.settle();
        QCOMPARE(shownOf(user, options), "weight inner-tol tol0");
        user.choose("method-input", "direct");
        user.settle();
        QCOMPARE(shownOf(user, options), "weight");
    }

    void theTabKeyBringsTheExplanationUp() {
        Driver user(smallTomography());
        user.the("eps-input").setFocus();
        QTest::keyClick(&user.the("eps-input"), Qt::Key_Tab);
        QVERIFY(user.the("eps-slider").hasFocus());
        Driver::waitUntil([] { return QToolTip::isVisible(); }, "the tooltip");
        VERIFY_CONTAINS(QToolTip::text(), "A larger ε stops each solve sooner");
        QToolTip::hideText();
    }

    void aLessonTakesANumberOfThreads() {
        QCOMPARE(shell(scratch_, "ipmscope --lesson 1 --threads 1 --screenshot a.png").status, 0);
        VERIFY_CONTAINS(shell(scratch_, "ipmscope --lesson 1 --threads -1 --screenshot a.png").err, "--threads is");
        VERIFY_CONTAINS(shell(scratch_, "ipmscope --lesson 1 --eps 1 --screenshot a.png").err, "its own problems");
    }
};

IPMSCOPE_SUITE(FirstMinuteTest)

}  // namespace ipmscope::test

#include "first_minute_test.moc"
