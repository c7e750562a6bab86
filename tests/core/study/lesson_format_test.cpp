#include "core/study/lessons/facts.hpp"
#include "core/study/lessons/lesson.hpp"
#include "core/study/runs/recorder.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class LessonFormatTest : public QObject {
    Q_OBJECT

    /// The caller's lines start on line 4.
    static Lesson parsed(const std::string& lines) {
        return parseLesson("# Title\n## First\n@run a pde --nc 3\n" + lines, requestFor);
    }

private slots:
    void stepsHoldTheirTextAndInstructions() {
        const Lesson lesson = parsed(
            "One\nparagraph.\n\n// unseen\nAnother.\n@ask Why?\n@answer Be\ncause.\n## Second\n@solve 2 1\n@watch "
            "mu, VAR\n");
        const LessonStep& first = lesson.steps.at(0);
        QCOMPARE(first.text, (std::vector<std::string>{"One paragraph.", "Another."}));
        QCOMPARE(first.answer, std::vector<std::string>{"Be cause."});
        QCOMPARE(lesson.runs.at(0).request.options.integer("nc"), 3);
        const LessonStep& second = lesson.steps.at(1);
        QCOMPARE(second.shown, first.shown);
        QVERIFY(second.solve == (SolveId{2, 1}));
        QCOMPARE(second.watched, (std::vector<std::string>{"mu", "var"}));
    }

    void faultsAreNamedWithTheirLine() {
        const std::vector<std::pair<std::string, std::string>> cases{
            {"@vew inner", "line 4: there is no instruction '@vew'"},
            {"@view sideways", "line 4: there is no view 'sideways'"},
            {"\nIt took {b.inner}.", "line 5: there is no value 'b.inner'"},
            {"It took {a.inner", "not closed"},
            {"@claim a.inner <", "line 4: the expression"},
            {"@run b pde --nc 99", "line 4: --nc is '99'"},
            {"@run a pde", "a name of its own"},
            {"@run b pde --nc", "expected '--option value'"},
            {"@show b", "there is no run 'b'; there are a"},
            {"@solve 0 0", "'@solve' takes"},
            {"@ask Why?", "needs both"}};
        for (const auto& each : cases) VERIFY_CONTAINS(errorOf([&] { parsed(each.first); }), each.second);
        VERIFY_CONTAINS(errorOf([] { parseLesson("Hello\n", requestFor); }), "line 1: a lesson begins with");
        VERIFY_CONTAINS(errorOf([] { parseLesson("# T\n## S\nText\n", requestFor); }), "has no '@run");
    }

    void filesAreFoundBesideTheLesson() {
        const Scratch scratch;
        const std::string pictures = scratch.write("a.csv", "1,0\n0,0") + "," + scratch.write("b.csv", "0,0\n0,1");
        const Lesson lesson =
            readLesson(scratch.write("own.lesson", "# T\n## S\n@run a tomography --phantom a.csv,b.csv\n"));
        QCOMPARE(lesson.runs.at(0).request.options.text("phantom"), pictures);
    }

    void numbersComeFromTheRuns() {
        const Run run = runToEnd({"pde", {{"nc", 3}}}, {Detail::Indicators});
        const Replay again = replay({run, {2, 0}});
        const Facts facts{{{"a", &run}}, run.find({2, 0}), &again};
        QCOMPARE(facts.evaluate("a.inner / 2"), static_cast<double>(run.innerIterations()) / 2);
        QCOMPARE(facts.evaluate("stop.m_x"), *run.find({2, 0})->records.back()[Quantity::Mx]);
        QVERIFY(facts.holds("a.optimal && at2.residual < first.residual"));
        QVERIFY(!facts.holds("a.outer > 1000"));
        // A claim about what does not exist holds neither way round.
        QVERIFY(!facts.holds("a.error1 < 1") && !facts.holds("a.error1 != 1"));
    }
};

IPMSCOPE_SUITE(LessonFormatTest)

}  // namespace ipmscope::test

#include "lesson_format_test.moc"
