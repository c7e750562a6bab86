#include "core/io/models/lp/lp.hpp"
#include "core/io/models/lp/lp_writer.hpp"
#include "core/io/models/mps.hpp"
#include "core/io/text_file.hpp"
#include "core/support/text.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class LpFormatTest : public QObject {
    Q_OBJECT

    static std::string rewritten(const std::string& text) { return lpText(parseLp(text)); }

    static constexpr auto plain = "Maximize\n 3 x + 2 y\nSubject To\n a: x + y <= 4\n b: x - 2 y >= -1\nEnd\n";

private slots:
    void everyPartReachesTheModel() {
        const Model model = parseLp(
            "\\Problem name: all\nMINIMIZE\n obj: 2 x - y + 5 + [ 4 x ^ 2 - 2 x * y\n + y^2 ] / 2\nSUBJECT TO\n"
            " r1: -1 <= x + y <= 3\n r2: 2 x + 1 = z\n 7 >= z\nBOUNDS\n -inf <= x <= 1e30\n y free\n 1 <= z\n w = "
            "2\n"
            "GENERALS\n z\nBINARIES\n b\nEND");
        QVERIFY(!model.maximise && model.constant == 5);
        QCOMPARE(model.variableNames, (std::vector<std::string>{"x", "y", "z", "w", "b"}));
        QCOMPARE(model.c, (std::vector<double>{2, -1, 0, 0, 0}));
        QCOMPARE((SparseArray{2, 2, model.Q}.dense().values), (std::vector<double>{4, -1, -1, 1}));
        QCOMPARE((SparseArray{3, 3, model.A}.dense().values), (std::vector<double>{1, 1, 0, 2, 0, -1, 0, 0, 1}));
        QCOMPARE(model.rowLower, (std::vector<double>{-1, -1, -HUGE_VAL}));
        QCOMPARE(model.rowUpper, (std::vector<double>{3, -1, 7}));
        QCOMPARE(model.lower, (std::vector<double>{-HUGE_VAL, -HUGE_VAL, 1, 2, 0}));
        QCOMPARE(model.upper, (std::vector<double>{HUGE_VAL, HUGE_VAL, HUGE_VAL, 2, 1}));
        VERIFY_CONTAINS(join(model.notices, "\n"), "relaxed to continuous ones (2 of them)");
    }

    void writersAndBooksSpellOneProblemInManyWays() {
        QCOMPARE(rewritten(plain), plain);
        for (const char* text :
             {"max: 3x+2y\nst\na: x+y<4\nb: x-2y>-1\nend",
              "\\* GLPK *\\\n\nMaximize\n obj: + 3 x + 2 y\n\nSubject To\n a: + x + y <= 4\n b: + x - 2 y >= "
              "-1\n\nEnd\n",
              "max\nobj:\n+3 x\n+2 y\n\ns.t.\n\na:\n+1 x\n+1 y\n<= 4\n\nb:\n+1 x\n-2 y\n>= -1\n\nbounds\n 0 <= x "
              "<= +inf\nend\n",
              "Maximise z = 3·x + 2*y\nsuch that\n a: x + y ≤ 4,\n b: x − 2y ≥ −1,\n x, y ≥ 0.\n",
              "maximize 6/2 x + y + y subject to a: x + y =< 4 b: x + 1 => 2 y\n x,y >= "
              "0\nBounds\nGeneral\nSemi-continuous\nEnd",
              "  Maximize  // profit\n  3 x + 2 y\n  Subject To:\n  a: 4 >= x + y  # wood\n  b: x - 2 y >=\n -1\n  "
              "End\n \\ done"})
            QCOMPARE(rewritten(text), plain);
    }

    void aRangeMayRunOverLines() {
        const Model range = parseLp("min\n x + y + z\nst\n r: -1 <= x\n   - 2 y\n   + z <= 4\nend");
        QCOMPARE(rewritten(lpText(range)), "Minimize\n x + y + z\nSubject To\n r: -1 <= x - 2 y + z <= 4\nEnd\n");
        QVERIFY(range.notices.empty());

        const Model two = parseLp("min\n x + y\nst\n -1 <= x\n - 2 y <= 4\nend");
        QCOMPARE(two.rowUpper, (std::vector<double>{HUGE_VAL, 4}));
        VERIFY_CONTAINS(join(two.notices, "\n"), "Line 5 is read as a new constraint");

        const std::string wide = std::string(80, 'x') + " + y";
        const Model wrapped = parseLp(rewritten("min\n y\nst\n 1 <= " + wide + " <= 2\nend"));
        QVERIFY(wrapped.rowLower == std::vector{1.0} && wrapped.rowUpper == std::vector{2.0});
    }

    void namesMayLookLikeKeywordsAndIndices() {
        const Model model = parseLp(
            "min\n x[1,-2] + flow(a,b) + end + st\nst\n bounds: bin + end >= 1\n gen - x[1,-2] <= 2\n"
            " - ~r_1 >= -3\nGeneral\n bin\nEnd\n");
        QCOMPARE(join(model.variableNames, " "), "x[1,-2] flow(a,b) end st bin gen ~r_1");
        QCOMPARE(join(model.rowNames, " "), "bounds r2 r3");
    }

    void aHyphenIsPartOfANameWhereOtherOperatorsAreSpaced() {
        const std::vector<std::array<std::string, 3>> cases{
            {"4 x-ray + mri\nst\n x-ray + mri <= 1", "x-ray mri", "'x-ray' on line 2 is read as one name"},
            {"a + a-01\nst\n a - 2 a-01 <= 1", "a a-01", "one name"},
            {"a + 3 a-1\nst\n a + 2 a-1 <= 1", "a a-1", "one name"},
            {"a + b\nst\n a-b <= 1\nBounds\n a-b <= 2", "a b a-b", "one name"},
            {"s->t + d_2024-01-31\nst\n s->t + d_2024-01-31 <= 1", "s->t d_2024-01-31", "one name"},
            {"f(a-b) + g<n>\nst\n f(a-b)+g<n> <= 1", "f(a-b) g<n>", ""},
            {"3x-2y\nst\n x-y <= 1", "x y", ""},
            {"x + y\nst\n x-y <= 1", "x y", "'x-y' on line 4 is read as a subtraction"},
            {"2x + y\nst\n x + y-s <= 1", "x y s", "'y-s' on line 4 is read as a subtraction"}};
        for (const auto& [text, names, notice] : cases) {
            const Model model = parseLp("Max\n " + text + "\nEnd");
            QCOMPARE(join(model.variableNames, " "), names);
            if (notice.empty()) QCOMPARE(join(model.notices, " "), "");
            VERIFY_CONTAINS(join(model.notices, " "), notice);
        }
        const Model gurobi = parseLp(
            "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
            "Maximize\n  a + b + a-b + 2 Na+ - Cl-\nSubject To\n R0: a + b + a-b + Na+ + Cl- <= 1\nBounds\nEnd\n");
        QCOMPARE(join(gurobi.variableNames, " "), "a b a-b Na+ Cl-");
        QCOMPARE(gurobi.c, (std::vector<double>{1, 1, 1, 2, -1}));
    }

    void aRowsNameEndsAtItsColon() {
        const Model model = parseLp(
            "Min\n cost-1: x + y\nst\n NEED<north>: x >= 1\n x<=y+1: y >= 2\n 2nd-shift : x <= 9\n at_10:30: y <= "
            "8\n"
            " a<b:x + y <= 7\n x<4,y>2\n x+y≤6,last: x <= 5\nEnd");
        QCOMPARE(join(model.rowNames, " "), "NEED<north> x<=y+1 2nd-shift at_10:30 a<b r6 r7 r8 last");
        QCOMPARE(join(model.variableNames, " "), "x y");
    }

    void boundsMayShareALine() {
        const Model model = parseLp(
            "Min\n p + q + r + s + t\nBounds\n 0 <= p <= 4 1 <= q <= 5 -2 <= r s free t >= 1/2 t <= 2 + 1\nEnd");
        QCOMPARE(model.lower, (std::vector<double>{0, 1, -2, -HUGE_VAL, 0.5}));
        QCOMPARE(model.upper, (std::vector<double>{4, 5, HUGE_VAL, HUGE_VAL, 3}));
        for (const std::string bound : {"p <= 2 q", "p <= 2q <= 3", "p <= 1 000"})
            VERIFY_CONTAINS(errorOf([&] { parseLp("Min\n p + q\nBounds\n " + bound + "\nEnd"); }), "line 4");
    }

    void userCutsAreLeftOutAndLazyConstraintsKept() {
        const Model model =
            parseLp("Max\n x\nst\n a: x <= 4\nUser Cuts\n b: x <= 3\nLazy Constraints 2\n c: 2 x <= 7\nEnd");
        QCOMPARE(lpText(model), "Maximize\n x\nSubject To\n a: x <= 4\n c: 2 x <= 7\nEnd\n");
        VERIFY_CONTAINS(join(model.notices, " "), "User cuts");
    }

    void semicontinuousVariablesAreRefusedInAnySpelling() {
        for (const std::string heading :
             {"Semicontinuous", "semi-continuous", "SEMI CONTINUOUS", "Semis", "Semi-Integer"})
            VERIFY_CONTAINS(
                errorOf([&] { parseLp("min\nx + n\nst\nx + n >= 1\nGeneral\nn\n" + heading + "\nx\nEnd"); }),
                heading);
    }

    void unindentedVariablesMayBeNamedLikeHeadings() {
        for (const std::string name : {"gen", "bin", "int", "bound", "semi"}) {
            const auto parsed = [&](QString text) {
                return parseLp(text.replace("@", name.c_str()).toStdString());
            };
            const Model model =
                parsed("min\nx + y +\n@\nst\nc: x + y + 2\n@\n>= -3\nBounds\n@ free\nGeneral\nx\n@\ny\nEnd");
            QCOMPARE(join(model.variableNames, " "), "x y " + name);
            QCOMPARE(model.lower, (std::vector<double>{0, 0, -HUGE_VAL}));
            QCOMPARE(model.upper, std::vector<double>(3, HUGE_VAL));
            VERIFY_CONTAINS(join(model.notices, " "), "(3 of them)");
        }
        QCOMPARE(parseLp("max\nbin\nst\ngen:\n+1 bin\n<= 2\nend").rowNames, std::vector<std::string>{"gen"});
        QCOMPARE(parseLp("max\n x + bin\nst\n x + bin <= 2\ngen\n bin\nbin\n x\nend").upper,
                 (std::vector<double>{1, HUGE_VAL}));
    }

    void faultsAreNamedWithTheirLine() {
        const std::vector<std::pair<std::string, std::string>> cases{
            {"x + y 4", "line 4: expected '+', '-', <=, >= or =, but found '4'"},
            {"x + y\nEnd", "line 4: expected '+', '-', <=, >= or = after 'y'"},
            {"x + <= 4", "line 4: expected a number or a variable"},
            {"x <=\nEnd", "line 4: expected a number"},
            {"x <= 1,5", "decimal point"},
            {"x <= 1 000", "a number cannot contain spaces"},
            {"+1 57 + x <= 1", "line 4: '57' follows a number; a name cannot begin with a digit"},
            {"x <= 1.2.3", "'1.2.3' is not a finite number"},
            {"x <= 1e999", "is not a finite number"},
            {"2(x + y) <= 4", "multiply it out"},
            {"3e+2f <= 4", "put spaces between numbers and variables"},
            {"x² <= 4", "write a square as x^2"},
            {"x + [ x * y ] <= 4", "quadratic constraints"},
            {"x + y <= 4;", "lp_solve"},
            {"x + y <= 4 x - y >= 1", "put each constraint on a line of its own"},
            {"1 <= x >= 0", "both be <="},
            {"x + y <=\n2 x + y <= 6", "line 4: the right-hand side is missing"},
            {"½x <= 4", "write a fraction"},
            {"x!=4", "no '!='"},
            {"x1,...,x3 >= 1", "name each variable"},
            {"x >= inf", "no finite value"},
            {"inf x >= 1", "must be finite"},
            {"b = 1 -> x >= 1", "indicator"},
            {"x <= 4\nBounds\n 2 x <= 4", "line 6: a bound, or an end"},
            {"x <= 4\nBounds\n x + y <= 4", "line 6: expected <=, >=, = or free"},
            {"x <= 4\nSOS\n s1: S1:: x:1 y:2", "line 6: only LPs and QPs with linear constraints are supported"},
            {"x <= 4\nEnd\nFREE x", "line 6: 'FREE' comes after End"}};
        for (const auto& each : cases)
            VERIFY_CONTAINS(errorOf([&] { parseLp("Max\n x + y\nst\n" + each.first); }), each.second);
        VERIFY_CONTAINS(errorOf([] { parseLp("\n\nx + y <= 3"); }), "line 3: expected Minimize or Maximize");
        VERIFY_CONTAINS(errorOf([] { parseLp("Min\n x y\nEnd"); }), "line 2: expected '+', '-' or Subject To");
        VERIFY_CONTAINS(errorOf([] { parseLp("Min\n [ x^3 ] / 2\nEnd"); }), "line 2: expected the power 2");
        VERIFY_CONTAINS(errorOf([] { parseLp("Min\n [ x^2\nEnd"); }), "']'");
    }

    void whatIsAllowedButSuspectGetsANotice() {
        const std::vector<std::pair<std::string, std::string>> cases{
            {"X + y <= 1\nEnd", "'x' and 'X' are two variables"},
            {"x/2 + y <= 1\nEnd", "'x/2' is read as one name"},
            {"x >= -5\nEnd", "'x' still has the default lower bound 0"},
            {"x <= 0, y >= 0\nEnd", "'x' still has the default lower bound 0"},
            {"x + y <= 4 hours\nEnd", "'hours' is read as a variable, though it appears only once"},
            {"x + y <= 4 #labour\nEnd", "'#labour' is read as a variable"},
            {"x <= 4\nEnd", "'y' is read as a variable, though it appears only in the objective"},
            {"x + y + e1 <= 4\n x + 2e1 <= 30\nEnd", "'2e1' on line 5 is read as a number"},
            {"x <= 1\nBounds\n y <= -1\nEnd", "'y' still has the default lower bound 0"},
            {"x + y <= 1\nBounds\n yy <= 1\nEnd", "'yy' is in neither"},
            {"x + y + x <= 1\nEnd", "'x' appears twice in the sum that ends on line 4"},
            {"x <= 1", "no End line"}};
        for (const auto& each : cases)
            VERIFY_CONTAINS(join(parseLp("Max\n x + y\nst\n" + each.first).notices, "\n"), each.second);
        QVERIFY(parseLp(plain).notices.empty());
        QCOMPARE(parseLp("Min\n obj: + x\n\\* constant term = -7.5 *\\\nEnd").constant, -7.5);
    }

    void changedNumbersLeaveTheRestAsItWasTyped() {
        const std::string text =
            "\\ mine\nMax\n p: x + 2y \\ note\nst\n a: x+y+1 <= 4\n b: -1 <= x - z <= 2\nEnd\n";
        Model model = parseLp(text);
        model.c = {-1.5, 1, 3};
        model.rowUpper[0] = 2.9;
        model.rowLower[1] = -4;
        model.lower[1] = 0.5;
        QCOMPARE(withNumbersOf(model, text),
                 "\\ mine\nMax\n p: -1.5 x + y + 3 z \\ note\nst\n a: x+y+1 <= 3.9\n b: -4 <= x - z <= 2\nBounds\n "
                 "y >= 0.5\nEnd\n");
        QCOMPARE(withNumbersOf(parseLp(text), text), text);
    }

    void aRowWithVariablesOnBothSidesIsChangedInPlace() {
        const std::string text = "Max x \\ mine\nst\n x <= y\n y <= 2x + 1\n x = 3 - y\nEnd";
        Model model = parseLp(text);
        model.rowUpper = {2, -1, 4};
        model.rowLower[2] = 4;
        QCOMPARE(withNumbersOf(model, text), "Max x \\ mine\nst\n x <= y + 2\n y <= 2x - 1\n x = 4 - y\nEnd");
        // An equality cannot become a range in place, so the text is written anew.
        model.rowLower[2] = 0;
        VERIFY_CONTAINS(withNumbersOf(model, text), "\\ mine\nMaximize");
        QCOMPARE(parseLp(withNumbersOf(model, text)).rowLower, model.rowLower);
    }

    void aTextWrittenAnewDropsOnlyGlpksComment() {
        const std::string text = "\\ the constant term is rent\nMax x\n\\* constant term = 5 *\\\nst\n x = 3\nEnd";
        Model model = parseLp(text);
        model.rowLower[0] = 0;
        const std::string written = withNumbersOf(model, text);
        VERIFY_CONTAINS(written, "\\ the constant term is rent\nMaximize");
        QCOMPARE(parseLp(written).constant, 5.0);
    }

    void theExamplesSurviveBeingWrittenOut() {
        for (const char* name : {"bakery.mps", "nearest.qps", "overbooked.mps", "polygon.mps"}) {
            const Model model = parseMps(readText(projectFile(std::string("resources/examples/") + name)));
            const Model again = parseLp(lpText(model));
            const std::size_t n = model.c.size();
            QVERIFY(again.c == model.c && again.constant == model.constant && again.maximise == model.maximise);
            QVERIFY(again.rowLower == model.rowLower && again.rowUpper == model.rowUpper &&
                    again.upper == model.upper);
            QCOMPARE((SparseArray{n, n, again.Q}.dense().values), (SparseArray{n, n, model.Q}.dense().values));
        }
    }
};

IPMSCOPE_SUITE(LpFormatTest)

}  // namespace ipmscope::test

#include "lp_formats_test.moc"
