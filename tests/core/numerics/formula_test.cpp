#include "core/ipm/rules/formula/expression.hpp"
#include "core/study/reports/reports.hpp"
#include "core/study/runs/hindsight.hpp"
#include "core/study/runs/recorder.hpp"
#include "tests/support/files.hpp"
#include "tests/support/numerics.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class FormulaTest : public QObject {
    Q_OBJECT

    /// At the fourth iteration of a solve without equalities, in which μ has been 8, 4, 1 and 2.
    static bool holds(const std::string& formula) {
        std::vector<InnerRecord> history;
        for (const double mu : {8, 4, 1, 2}) {
            InnerRecord& record = history.emplace_back();
            record.inner = static_cast<int>(history.size());
            record[Quantity::Mu] = mu;
            record[Quantity::DualInf] = 3;
        }
        const SolverSettings settings;
        SolveContext context;
        context.tightening = 0.5;
        return parseFormula(formula).holdsAt(history, {settings, context, {1, 2, 3}});
    }

    static void compareRuns(const Request& problem, const std::string& rule, const std::string& formula) {
        const Run named = runToEnd(problem.with({{"rule", rule}}));
        const Run typed = runToEnd(problem.with({{"stop-when", formula}}));
        QVERIFY(named.isOptimal());
        QVERIFY(std::ranges::equal(named.solves, typed.solves, {}, &SolveTrace::end, &SolveTrace::end));
        QVERIFY(*named.solution == *typed.solution);
        QCOMPARE(typed.summary->last.operatorProducts, named.summary->last.operatorProducts);
    }

private slots:
    void operatorsBindAsInMathematics() {
        for (const char* formula :
             {"1 + 2 * 3 == 7", "-2^2 == -4", "2^3^2 == 512", "2**-1 == .5", "8 / 4 / 2 == 1", "7 - 2 - 1 == 4",
              "1 || 0 && 0", "not 1 > 2 AND 1e-3 ≤ 1E+3", "(1 < 2) + (2 < 3) == 2", "if(mu > 1, a, b) + c == 4",
              "eps == 0.005", "floor(log10(sqrt(abs(-1e5)))) == 2", "!false"})
            QVERIFY2(holds(formula), formula);
        QVERIFY(!holds("(1 || 0) && 0"));
    }

    void prevAndVarLookBack() {
        for (const char* formula : {"prev(mu) == 1", "prev(mu * inner, 3) == 8", "prev(prev(mu)) == 4",
                                    "var(mu, 3) == (0.5 + 0.75 + 1) / 3", "var(1 / mu, 1) == 0.5", "prev(mu < 2)"})
            QVERIFY2(holds(formula), formula);
    }

    void aComparisonWithAnAbsentValueIsFalse() {
        for (const char* absent : {"primal_inf", "var_d", "prev(mu, 4)", "prev(mu, -1)", "var(mu)",
                                   "max(mu, var_d)", "min(primal_inf, var_p)", "var_d^0", "0 / 0"}) {
            for (const char* comparison : {" < 1", " <= 1", " > 1", " >= 1", " == 1", " != 1"})
                QVERIFY2(!holds(absent + std::string(comparison)), absent);
            QVERIFY(holds("!has(" + std::string(absent) + ")"));
        }
        QVERIFY(holds("max(primal_inf, var_p, dual_inf) == 3"));
    }

    void everyNumericColumnOfATraceIsAName() {
        for (const std::string& column : traceColumns()) {
            const bool isText = column == "stop_reason" || column == "tolerance_set_by";
            QCOMPARE(errorOf([&] { parseFormula(column + " < 1"); }).contains("column of text"), isText);
            QCOMPARE(errorOf([&] { parseFormula(column + " < 1"); }).isEmpty(), !isText);
        }
    }

    void aFaultIsNamed() {
        for (const auto& [formula, cause] :
             std::vector<std::pair<std::string, const char*>>{{"var_mxx < eps", "nearest are var_mx"},
                                                              {"resid < eps", "nearest are residual"},
                                                              {"maxx(mu, 1) < 1", "nearest are max"},
                                                              {"", "empty"},
                                                              {"residual", "needs a condition"},
                                                              {"inner = 5", "'=='"},
                                                              {"1 < mu < 2", "&&"},
                                                              {"(mu < 1", "')'"},
                                                              {"mu < 2eps", "'*'"},
                                                              {"mu <", "ends where"},
                                                              {"inner && mu < 1", "needs a condition"},
                                                              {"if(mu < 1, 2) < 1", "if(condition, x, y)"},
                                                              {"var(var(mu)) < 1", "inside"},
                                                              {"mu < 0,5", "before ',5'"},
                                                              {std::string(500, '('), "nested"},
                                                              {std::string(5000, '1'), "longer"}})
            VERIFY_CONTAINS(errorOf([text = formula] { parseFormula(text); }), cause);
    }

    void formulasThatSpellOurRulesGiveTheirRuns() {
        for (const Request& problem :
             {Request{"tomography", {{"level", 16}, {"preset", "paper"}}}, Request{"pde", {{"nc", 3}}},
              requestFor(projectFile("resources/examples/bakery.mps")).with({{"preconditioner", "diagonal"}})}) {
            compareRuns(problem, "indicators", "inner >= itstart && max(var_p, var_d, var_mx, var_ms) < eps");
            compareRuns(problem, "fixtol", "residual <= tolerance");
            compareRuns(problem, "vartol",
                        "residual <= min(tol0 * min(1, current_mu / initial_mu) * tightening, residual_ceiling)");
            compareRuns(problem, "payoff", "payoff < tightening");
        }
        // This one is tightened on the way.
        compareRuns({"tomography", {{"level", 32}, {"eps", 5}}}, "indicators",
                    "inner >= itstart && max(var(dual_inf), var(m_x), var(m_s)) < eps");
    }

    void aStopIsExplainedByTheFormulasOwnTerms() {
        const Run run = runToEnd({"pde", {{"nc", 3}, {"stop-when", "inner >= 3 && mu / prev(mu) > a"}, {"a", 0.9}}},
                                 {Detail::Indicators});
        const SolveTrace& solve = run.solves.front();
        const double ratio = *solve.records.back()[Quantity::Mu] / *solve.records.rbegin()[1][Quantity::Mu];
        VERIFY_CONTAINS(explainStop(run.settings(), solve),
                        QStringLiteral("mu / prev(mu) > a (%1 against 0.9)").arg(ratio, 0, 'g', 3));
    }
};

IPMSCOPE_SUITE(FormulaTest)

}  // namespace ipmscope::test

#include "formula_test.moc"
