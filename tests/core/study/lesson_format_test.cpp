#include "core/study/lessons/facts.hpp"
#include "core/study/lessons/lesson.hpp"
#include "core/study/lessons/markup.hpp"
#include "core/study/lessons/tex.hpp"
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
        QCOMPARE(second.scene.shown, first.scene.shown);
        QVERIFY(second.scene.solve == (SolveId{2, 1}));
        QCOMPARE(second.scene.watched, (std::vector<std::string>{"mu", "var"}));
    }

    void faultsAreNamedWithTheirLine() {
        const std::string many = "1,2,3,4,5,6,7,8,9,10,11,12,13,14,15";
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
            {"@reveal", "line 4: '@reveal' stands alone"},
            {"It is $\\nonesuch$.", "line 4: formulas do not know '\\nonesuch'"},
            {"It is $x_{j$.", "not closed"},
            {"{a.outer0.kappa}", "there is no value"},
            {"@lab eps", "line 4: '@lab' takes an option and its values"},
            {"@lab eps = 0.1", "at least two values"},
            {"@lab eps = 0,01,0,1", "decimal commas"},
            {"@lab eps = 0,5, 1", "decimal commas"},
            {"@lab nc = 3 4", "needs commas"},
            {"{a.inner-tol}", "write _ for -"},
            {"{a.iterations}", "such as optimal, outer"},
            {R"(It is \frac{a}{b}.)", "between two $ signs"},
            {"It is $e^{x^T s}.", "between two $ signs"},
            {"@claim !a.optimal", "in place of !a"},
            {"@claim {a.outer} < 9", "without braces"},
            {"@lab nc = 3, 99", "'99'"},
            {"@lab eps = 1, 2\n@lab eps = 3, 4", "line 5: a lab has one or two options"},
            {"@lab eps = " + many + "\n@lab itstart = " + many, "this lab has 225 runs"},
            {"@check you.optimal", "needs a '@task' above it"},
            {"@task Win\n@check you.inner > 1,200", "line 5: in this check, write numbers without commas"},
            {"@task Win\n@check you.inner = 5", "write =="},
            {"@task Win\n@check 1 < you.outer <= 3", "a < b && b < c"},
            {"@task Win\n@check a.optimal", "must use the student's run"},
            {"@task Win\n@else No", "needs a '@check' above it"},
            {"@task Win\n@check you.optimal", "needs a '@lab'"},
            {"@lab eps = 1, 2\n@task Win", "a task without a '@check': 'Win'"},
            {R"($\begin{bmatrix} 1 & 2 \\ 3 \end{bmatrix}$)", "the same number of entries"},
            {"$\\begin{bmatrix} 1$", "a matrix needs its"},
            {"@ask Why?", "needs both"}};
        for (const auto& each : cases) VERIFY_CONTAINS(errorOf([&] { parsed(each.first); }), each.second);
        VERIFY_CONTAINS(errorOf([] { parseLesson("Hello\n", requestFor); }), "line 1: a lesson begins with");
        VERIFY_CONTAINS(errorOf([] { parseLesson("# T\n## S\nText\n", requestFor); }), "has no '@run");
    }

    void whatFollowsRevealWaitsForTheAnswer() {
        const Lesson lesson = parsed(
            "@past-stop off\n@ask Why?\n@reveal\n@run b pde\n@control c pde\n@view outer\n@answer {c.inner}\n## "
            "Next\nText");
        const LessonStep& step = lesson.steps.at(0);
        QVERIFY(step.scene.runsKnown == 1 && step.scene.view == "inner" && !step.scene.looksPastStop);
        QVERIFY(step.revealed->runsKnown == 3 && step.revealed->view == "outer" && step.revealed->looksPastStop);
        QCOMPARE(step.revealed->shown, std::vector<std::string>{"b"});
        QCOMPARE(lesson.steps.at(1).scene.shown, step.revealed->shown);
    }

    void aRuleKeepsItsColourUnlessItMeetsItself() {
        const Lesson lesson = parsed(
            "## 2\n@run rough pde --rule fixtol --inner-tol 0.1\n## 3\n@run fine pde --rule fixtol\n"
            "@run var pde --rule vartol\n## 4\n@run b pde --eps 1\n@show a, b, fine\n");
        QCOMPARE(coloursOfRuns(lesson), (std::vector{3, 1, 1, 2, 0}));
    }

    void marksCountOnlyWhereTheyPairUp() {
        const auto outline = [](std::string_view text) {
            std::string letters;
            for (const TextPiece& piece : piecesOf(text)) {
                if (piece.text.empty()) continue;
                const std::string mark = std::string(piece.isStrong ? "B" : "") + (piece.isEmphasised ? "I" : "");
                letters += piece.kind == TextPiece::Kind::Text && mark.empty()
                               ? piece.text
                               : mark + "te%fcp"[static_cast<int>(piece.kind)] + "<" + piece.text + ">";
            }
            return letters;
        };
        QCOMPARE(outline("*a {b*c}* **d** `e*` $x_{j}$ ![f](g.png)"), "It<a >Ie<b*c> Bt<d> c<e*> f<x_{j}> p<f>");
        for (const char* prose :
             {"2*3*4 and a * b * c", "from x* to y*", "costs $5 or $6", "between $5-$6", "a ` b", "wow![1]"})
            QCOMPARE(outline(prose), prose);
        QCOMPARE(outline("${a}/${b %} \\*a\\* \\{"), "$e<a>/$%<b > *a* {");
    }

    void formulasBecomeSimpleHtml() {
        QCOMPARE(texAsHtml("x_j^{-1} \\le \\mu - 2"), "<i>x</i><sub><i>j</i></sub><sup>−1</sup> ≤ μ − 2");
        QCOMPARE(texAsHtml("\\frac{1}{\\mu+1} 3"), "(1/(μ + 1))3");
        QCOMPARE(texAsHtml("2^{3^{4+5}} \\left(\\frac34\\right)"), "2<sup>3^(4+5)</sup>(3/4)");
        QCOMPARE(texAsHtml("\\text{<b> & c}"), "&lt;b&gt; &amp; c");
        VERIFY_CONTAINS(errorOf([] { texAsHtml(std::string(100'000, '{')); }), "nested too deeply");
    }

    void fractionsAndMatricesAreStackedOutsideScripts() {
        VERIFY_CONTAINS(texAsTables("\\frac{3}{4+5}").value(),
                        R"(<td class="above">3</td></tr><tr><td class="entry">4 + 5</td>)");
        QVERIFY(!texAsTables("2^{\\frac34}"));
        const char* matrix = R"(\begin{bmatrix} 1 & -2 \\ 3 & 4 \end{bmatrix})";
        VERIFY_CONTAINS(texAsTables(matrix).value(),
                        R"(<td class="entry">−2</td></tr><tr><td class="entry">3</td>)");
        QCOMPARE(texAsHtml(matrix), "[1, −2; 3, 4]");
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
        QCOMPARE(facts.evaluate("a.outer2.m_x"), facts.evaluate("stop.m_x"));
        QCOMPARE(facts.evaluate("a.shortest.step"), facts.evaluate("a.least_step"));
        QVERIFY(!facts.holds("a.outer > 1000") && !facts.holds("a.outer999.inner > 0"));
        QVERIFY(facts.holds("max(a.outer < 0, 1 <= 2) == (a.outer >= 1) && a.outer != 0"));
        for (const char* slip : {"a.inner > 1,200,1", "a.inner = 5", "0 < a.outer < 2"})
            QVERIFY2(!facts.holds(slip), slip);
        // A claim about what does not exist holds neither way round.
        QVERIFY(!facts.holds("a.error1 < 1") && !facts.holds("a.error1 != 1"));
    }
};

IPMSCOPE_SUITE(LessonFormatTest)

}  // namespace ipmscope::test

#include "lesson_format_test.moc"
