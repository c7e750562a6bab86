#include <QMessageBox>
#include <QPushButton>

#include "core/ipm/stopping_rule.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/support/random.hpp"
#include "tests/support/driver.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"
#include "ui/panels/run_list.hpp"

namespace ipmscope::test {

/// A restless user, who does not wait for anything.
class Fidget {
public:
    explicit Fidget(std::vector<std::string> files) : files_(std::move(files)) { reopen(); }

    void act() {
        const std::vector<std::function<void()>> actions{
            [&] {
                user_->trigger(pick<QString>({"run", "pause", "stop", "step-inner", "step-solve", "step-outer",
                                              "baselines", "follow", "earlier-solve", "later-solve"}));
            },
            [&] {
                user_->trigger(pick<QString>({"delete-run", "pin-run", "hide-run", "enlarge", "past-stop", "play",
                                              "sweep", "sweep-cancel", "sweep-resume", "lesson-1", "run", "undo",
                                              "redo", "new-lp", "delete-sweep"}));
            },
            [&] {
                user_->enter("eps", pick<QString>({"0.003", "0.05", "0.3", "", "wrong"}));
            },
            [&] { user_->choose("rule-input", qString(pick(ruleNames()))); },
            [&] {
                user_->window.begin(pick<Request>({{"tomography", {{"level", 16}}},
                                                   {"pde", {{"nc", 3}}},
                                                   {"sensing", {{"sparco", 9}}},
                                                   {"tomography", {{"eta", 1e9}}}}));
            },
            [&] { user_->drop({pick(files_)}); },
            [&] { user_->window.turnTo(pick(viewNames())); },
            [&] {
                QTest::keyClick(&user_->the<RunList>(), pick<Qt::Key>({Qt::Key_Up, Qt::Key_Down}));
            },
            [&] {
                chooseAnything(pick<QString>({"layer", "beside", "image-tool", "compare-mode"}));
            },
            [&] { handleSomeWidget(); },
            [&] { handleSomeWidget(); },
            [&] { QTest::qWait(static_cast<int>(random_.uniform(0, 60))); }};
        pick(actions)();
        if (random_.uniform() < 0.005) reopen();
        QCoreApplication::processEvents();
        for (QMessageBox* question : user_->window.findChildren<QMessageBox*>()) {
            if (question->isVisible())
                question->button(pick<QMessageBox::StandardButton>({QMessageBox::Discard, QMessageBox::Cancel}))
                    ->click();
        }
    }

    Driver& user() { return *user_; }

private:
    template <class Item>
    Item pick(const std::vector<Item>& items) {
        return items[static_cast<std::size_t>(random_.uniform() * static_cast<double>(items.size()))];
    }

    void reopen() {
        if (user_) user_->window.close();
        user_.reset();
        user_ = std::make_unique<Driver>();
        user_->window.begin({"tomography", {{"level", 16}, {"preset", "paper"}}});
    }

    void chooseAnything(const QString& name) {
        const auto& box = user_->the<QComboBox>(name);
        if (box.count() > 0) user_->choose(name, box.itemText(static_cast<int>(random_.uniform(0, box.count()))));
    }

    void handleSomeWidget() {
        std::vector<QWidget*> widgets{&user_->the("images"),     &user_->the("plane"),
                                      &user_->the("heat-map"),   &user_->the("outer-slider"),
                                      &user_->the("eps-curve"),  &user_->the("itstart-slider"),
                                      &user_->the("view-groups")};
        for (PlotPane* pane : user_->window.findChildren<PlotPane*>()) widgets.push_back(pane->viewport());
        std::erase_if(widgets, [](const QWidget* widget) { return !widget->isVisible(); });
        QWidget& widget = *pick(widgets);
        const auto somewhere = [&] {
            return QPointF(random_.uniform(1, widget.width()), random_.uniform(1, widget.height()));
        };
        const QPointF from = somewhere();
        Driver::move(widget, from);
        if (random_.uniform() < 0.3) Driver::wheel(widget, from, 2);
        Driver::drag(widget, from, random_.uniform() < 0.4 ? from : somewhere());
    }

    std::vector<std::string> files_;
    Random random_{static_cast<std::uint64_t>(qEnvironmentVariableIntValue("IPMSCOPE_SEED"))};
    std::unique_ptr<Driver> user_;
};

class RandomActionsTest : public QObject {
    Q_OBJECT

    /// Every record in the window must be one that its run's own settings produce.
    static void checkNothingIsStale(Driver& user) {
        for (const KeptRun& kept : user.workspace().study().runs) {
            const Run& run = kept.run;
            const Run alone = runToEnd(run.setup.request, {Detail::Indicators}, run.setup.data);
            QVERIFY(run.summary && run.solves.size() <= alone.solves.size());
            for (std::size_t k = 0; k < run.solves.size(); ++k) {
                QVERIFY(std::ranges::mismatch(run.solves[k].records, alone.solves[k].records).in1 ==
                        run.solves[k].records.end());
            }
        }
        user.window.turnTo("inner");
        user.settle();
        const SolveTrace* solve = user.workspace().solve();
        if (solve == nullptr || solve->records.empty()) return;
        QCOMPARE(user.plot("inner-plot").model().panes.at(0).curves.at(0).points.at(0).y(),
                 *solve->records[0][Quantity::Residual]);
    }

private slots:
    void aThousandActionsCauseNoCrashHangOrStaleResult() {
        const Scratch scratch;
        saveStudy({{{runToEnd({"pde", {{"nc", 3}}}, {Detail::Indicators, true})}}}, scratch.path("study.h5"));
        Fidget fidget({projectFile("resources/examples/polygon.mps"),
                       projectFile("resources/examples/overbooked.mps"), scratch.path("study.h5"),
                       scratch.write("junk.mat", "junk"), scratch.path("missing.qps")});
        for (int action = 1; action <= 1000; ++action) {
            fidget.act();
            if (action % 100 != 0) continue;
            Driver& user = fidget.user();
            Driver::waitUntil([&] { return !user.window.files().isBusy(); }, "the file");
            user.window.workbench().sweeps.cancel();
            user.window.workbench().runs.resume();
            user.settle();
            checkNothingIsStale(user);
        }
    }
};

IPMSCOPE_SUITE(RandomActionsTest)

}  // namespace ipmscope::test

#include "random_actions_test.moc"
