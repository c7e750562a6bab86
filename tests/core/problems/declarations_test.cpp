#include "core/problems/tomography/scan/scan_options.hpp"
#include "core/support/text.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// Options and preconditioners are declared once, and all else follows from that.
class DeclarationsTest : public QObject {
    Q_OBJECT

    static QString listed(const Options& options) {
        std::string text;
        for (const auto& [name, value] : options) text += name + "=" + toText(value) + " ";
        return asText(text).trimmed();
    }

private slots:
    void optionsAreReadAsTypesWithTheirFallbacks() {
        const ScanOptions options =
            scanOptions().read({{"data", "counts"}, {"axis-offset", -3}, {"weight", "auto"}});
        QCOMPARE(options.data, DataKind::Counts);
        QCOMPARE(options.axisOffset.value().number, -3.0);
        QVERIFY(options.weight.value().isAuto());
        QCOMPARE(options.pixelSize, std::nullopt);
        QCOMPARE(options.level, 128);
        QCOMPARE(options.rings, Rings::Keep);
        VERIFY_CONTAINS(errorOf([] { scanOptions().read({{"rings", "remov"}}); }), "one of keep, remove");
    }

    void onlyWhatWasDecidedGoesBackToTheOptionsInForce() {
        Options inForce{{"axis-offset", "auto"}, {"white", 3}};
        scanOptions().settle(inForce, [](ScanOptions& options) {
            options.axisOffset->number = 1.5;
            options.layout = SinogramLayout::DetectorsFirst;
            return options.slice = 7;
        });
        QCOMPARE(listed(inForce), "axis-offset=1.5 layout=detectors-first slice=7 white=3");
        QVERIFY(std::holds_alternative<std::int64_t>(inForce.at("slice")));
        QVERIFY(std::holds_alternative<std::int64_t>(inForce.at("white")));
    }

    void theSlicesOfAVolumeShareWhatFollowsFromOneOfThem() {
        std::vector<std::string> shared;
        for (const Parameter& parameter : findFamily("scan")->parameters) {
            if (parameter.sharedBySlices) shared.push_back(parameter.name);
        }
        QCOMPARE(asText(join(shared, " ")),
                 "data pixel-size axis-offset axis-tilt hardening hardening-high weight rho eta separation");
    }

    void aRegistrationGivesTheChoiceItsHelpAndItsOptions() {
        static const Parameter shift{.name = "shift", .fallback = 1.0, .least = 0};
        const Preconditioners<double> offered{
            {.name = "shifted",
             .summary = "adds a shift",
             .make =
                 [](const double& diagonal, const SolverSettings& settings) {
                     return makeJacobiPreconditioner(
                         {diagonal + valueAmong<double>(settings.preconditionerOptions, shift)});
                 },
             .options = {shift}}};
        const std::vector<Parameter> parameters = offered.parameters();
        QCOMPARE(parameters.at(0).choices, (std::vector<std::string>{"shifted", "none"}));
        VERIFY_CONTAINS(parameters.at(0).help, "shifted adds a shift; none");
        QVERIFY(parameters.at(1).tunesPreconditioner);
        QVERIFY(!parameters.at(1).affectsProblem);

        SolverSettings settings;
        const auto inverse = [&] {
            const auto made = offered.chosenBy(settings).make(3, settings);
            Vector z{0};
            made->update(Vector{0}, 1, 1);
            made->applyToPrimal(Vector{1}, z);
            return z.front();
        };
        QCOMPARE(inverse(), 0.25);
        settings.preconditionerOptions["shift"] = "5";
        QCOMPARE(inverse(), 0.125);
        settings.preconditionerOptions["shift"] = "-1";
        VERIFY_CONTAINS(errorOf(inverse), "--shift");
    }
};

IPMSCOPE_SUITE(DeclarationsTest)

}  // namespace ipmscope::test

#include "declarations_test.moc"
