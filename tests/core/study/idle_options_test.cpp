#include "core/study/requests/idle_options.hpp"

#include <set>

#include "core/io/npy.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/study/runs/recorder.hpp"
#include "tests/support/sample_scan.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class IdleOptionsTest : public QObject {
    Q_OBJECT

    /// Some values of it that are not the one in force.
    static std::vector<std::string> otherValues(const Parameter& parameter) {
        if (parameter.kind == Parameter::Kind::Choice || parameter.kind == Parameter::Kind::Subset)
            return parameter.choices;
        if (parameter.kind == Parameter::Kind::Flag) return {"true"};
        if (parameter.name == "stop-when") return {"inner >= 1"};
        if (parameter.name == "attenuation") return {"2,9,1,20"};
        return {parameter.kind == Parameter::Kind::Integer
                    ? "2"
                    : toText(std::clamp(0.3, parameter.least, parameter.most))};
    }

    /// The option may also be refused, which is no silence.
    static void verifyNoEffect(const Run& plain, const Parameter& parameter) {
        for (const std::string& value : otherValues(parameter)) {
            // Without a rule, --stop-when would choose its own.
            Request request = plain.setup.request.with({{"rule", plain.setup.inForce.at("rule")}});
            request.set(parameter.name, value);
            Run other = plain;
            if (!errorOf([&] { other = runToEnd(request); }).isEmpty()) continue;
            QVERIFY2(other.solution->values == plain.solution->values, commandLine(request).c_str());
        }
    }

    Scratch scratch_;

private slots:
    void whatIsCalledIdleChangesNoDigit() {
        const Request image{"tomography", {{"level", 16}}};
        const Request model{"model", {{"file", projectFile("resources/examples/polygon.mps")}}};
        const Request scan{"scan",
                           {{"sinogram", std::vector{scratch_.write("s.npy", encodeNpy(sampleSinogram()))}},
                            {"angle-range", "0:180"},
                            {"data", "log"},
                            {"level", 16}}};
        std::set<std::string> found;
        for (const Request& request :
             {image, image.with({{"energies", 1}, {"noise", 0}, {"penalty", "tv"}, {"rule", "payoff"}}),
              image.with({{"method", "direct"}, {"energies", 1}, {"max-outer", 3}}),
              model.with({{"rule", "ipm-i"}}), model.with({{"method", "minres"}}),
              model.with({{"method", "direct"}}), scan.with({{"rule", "fixtol"}}),
              Request{"pde", {{"nc", 3}, {"stop-when", "residual < a"}}}}) {
            const Run plain = runToEnd(request);
            for (const auto* parameters : {&solverParameters(), &findFamily(request.family)->parameters}) {
                for (const Parameter& parameter : *parameters) {
                    if (whyIdle(plain.setup, parameter.name).empty()) continue;
                    found.insert(parameter.name);
                    verifyNoEffect(plain, parameter);
                }
            }
        }
        for (const char* name :
             {"a", "theta", "eps", "eta", "weight", "seed", "inner-tol", "preconditioner", "correctors",
              "safeguard", "residual-ceiling", "hardening-high", "white", "detector"})
            QVERIFY2(found.contains(name), name);
    }

    void theCommandLineNamesEachOptionWithoutEffect() {
        const QString solve = "ipmscope-cli solve tomography --level 16 --energies 1 ";
        const QString said = shell(scratch_, solve + "--eta 3 --theta 2 --noise 0 --seed 4 --itstart 2").err;
        for (const char* notice : {"--eta has no effect here; it needs two energies", "does not use --theta",
                                   "--seed has no effect", "--itstart 2 acts as 6"})
            VERIFY_CONTAINS(said, notice);
        VERIFY_CONTAINS(shell(scratch_, solve + "--indicators p").err, "watches nothing");
        VERIFY_CONTAINS(shell(scratch_, solve + "--method direct --eps 0.1").err,
                        "--eps has no effect, because --method direct");
        VERIFY_CONTAINS(shell(scratch_, "ipmscope-cli sweep pde --nc 3 --eps 0.1,1 --tol0 0.1").err,
                        "does not use --tol0");
        QCOMPARE(shell(scratch_, solve + "--eps 0.1 --itstart 5 --seed 4 --inner-tol 1e-4").err.count("Notice"), 0);
        QCOMPARE(shell(scratch_, "ipmscope-cli sweep pde --nc 3 --vary rule=fixtol,vartol --tol0 0.1")
                     .err.count("Notice"),
                 0);
    }
};

IPMSCOPE_SUITE(IdleOptionsTest)

}  // namespace ipmscope::test

#include "idle_options_test.moc"
