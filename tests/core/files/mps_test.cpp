#include "core/io/models/mps.hpp"

#include "core/linalg/sparse_matrix.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class MpsTest : public QObject {
    Q_OBJECT

    /// The sections of the caller start on line 9.
    static Model parsed(const std::string& sections) {
        return parseMps("NAME demo\nROWS\n N cost\n E e\n L l\nCOLUMNS\n x cost 1 e 1\n y cost 2 l 1\n" + sections +
                        "ENDATA\n");
    }

private slots:
    void rangesFollowTheSignRules() {
        Model model = parsed("RHS\n r e 5 l 5\n r cost 7\nRANGES\n g e -2 l -2\n");
        QCOMPARE(model.rowLower, Vector({3, 3}));
        QCOMPARE(model.rowUpper, Vector({5, 5}));
        QCOMPARE(model.constant, -7.0);
        model = parsed("RHS\n e 5\nRANGES\n e 2\n");
        QCOMPARE(model.rowLower, Vector({5, -infinity}));
        QCOMPARE(model.rowUpper, Vector({7, 0}));
    }

    void everyBoundTypeIsRead() {
        const std::vector<std::tuple<std::string, double, double>> cases{{"UP b x 4", 0, 4},
                                                                         {"UP b x -4", -infinity, -4},
                                                                         {"LO b x 1.5D1", 15, infinity},
                                                                         {"FX x 2", 2, 2},
                                                                         {"FR b x", -infinity, infinity},
                                                                         {"MI x", -infinity, infinity},
                                                                         {"UP b x 4\n MI b x", -infinity, 4},
                                                                         {"UP b x 4\n PL b x", 0, infinity},
                                                                         {"BV b x", 0, 1},
                                                                         {"LI b x 2\n UI b x 3", 2, 3},
                                                                         {"UP b x 1e30", 0, infinity},
                                                                         {"UP b x 4\n UP other x 1", 0, 4}};
        for (const auto& [lines, lower, upper] : cases) {
            const Model model = parsed("BOUNDS\n " + lines + "\n");
            QVERIFY2(model.lower[0] == lower && model.upper[0] == upper, lines.c_str());
        }
    }

    void relaxedIntegersGetANotice() { VERIFY_CONTAINS(parsed("BOUNDS\n BV b x\n").notices.at(0), "relaxed"); }

    void aTriangleIsMirroredAndAFullMatrixIsNot() {
        QCOMPARE(parsed("QUADOBJ\n x y 3\n").Q, parsed("QMATRIX\n x y 3\n y x 3\n").Q);
        QCOMPARE(parsed("QSECTION cost\n x x 3\n").Q, std::vector<Triplet>({{0, 0, 3}}));
    }

    void bothTrianglesAreNeverAddedInSilence() {
        for (const std::string section : {"QUADOBJ\n", "QSECTION cost\n"}) {
            const Model model = parsed(section + " x y 3\n y x 3\n");
            QCOMPARE(model.Q, parsed("QUADOBJ\n x y 3\n").Q);
            VERIFY_CONTAINS(model.notices.at(0), "lists both");
            const Model uneven = parsed(section + " x y 3\n y x 1\n");
            QCOMPARE(SparseMatrix(2, 2, uneven.Q).times(Vector{1, 0}), Vector({0, 4}));
            VERIFY_CONTAINS(uneven.notices.at(0), "'x' and 'y' have an entry in both (line 11)");
        }
    }

    void pulpsCommentGivesTheSenseUnlessObjsenseDoes() {
        const std::string rest = "ROWS\n N c\nCOLUMNS\n x c 1\nENDATA\n";
        const Model commented = parseMps("*SENSE:Maximize\nNAME a\n" + rest);
        QVERIFY(commented.maximise);
        VERIFY_CONTAINS(commented.notices.at(0), "*SENSE:Maximize");
        const Model plain = parseMps("*SENSE:Minimize\n" + rest);
        QVERIFY(!plain.maximise && plain.notices.empty());
        const Model overruled = parseMps("*SENSE:Maximize\nOBJSENSE\n MIN\n" + rest);
        QVERIFY(!overruled.maximise);
        VERIFY_CONTAINS(overruled.notices.at(0), "disagree");
    }

    void namesWithSpacesUseTheFixedColumns() {
        const Model model = parseMps(
            "OBJSENSE\n    MAXIMIZE\nROWS\n N  my cost\nCOLUMNS\n    a b       my cost   2.5\nRHS\nENDATA\n");
        QVERIFY(model.maximise);
        QCOMPARE(model.variableNames.at(0), "a b");
        QCOMPARE(model.c, Vector({2.5}));
    }

    void faultsAreNamedWithTheirLine() {
        const std::vector<std::pair<std::string, std::string>> cases{
            {" z nowhere 1\n", "line 9: the row 'nowhere' is not declared"},
            {" z cost one\n", "line 9: 'one' is not a number"},
            {" z cost 1,5\n", "use a decimal point"},
            {" z cost nan\n", "not a finite number"},
            {" z cost\n", "line 9: expected a column"},
            {"BOUNDS\n UP b z 1\n", "line 10: the column 'z'"},
            {"BOUNDS\n UP b x\n", "has no value"},
            {"BOUNDS\n XX b x 1\n", "unknown bound type 'XX'"},
            {"BOUNDS\n SC b x 1\n", "line 10: semi-continuous"},
            {"QMATRIX\n x y 3\n y x 4\n", "line 10: QMATRIX is not symmetric"},
            {"QSECTION e\n", "quadratic constraints"},
            {"QCMATRIX e\n", "QCMATRIX cannot be used: only LPs and QPs"},
            {"BOUNCE\n", "line 9: unknown section 'BOUNCE'"},
            {"ROWS\n E e\n", "declared twice"},
            {"OBJSENSE\n UP\n", "must be MIN or MAX"}};
        for (const auto& each : cases) VERIFY_CONTAINS(errorOf([&] { parsed(each.first); }), each.second);
        VERIFY_CONTAINS(errorOf([] { parseMps("Dear all,\n"); }), "line 1: expected a section");
        VERIFY_CONTAINS(errorOf([] { parseMps("ROWS\n N c\nCOLUMNS\n x c 1\n"); }), "cut short");
    }
};

IPMSCOPE_SUITE(MpsTest)

}  // namespace ipmscope::test

#include "mps_test.moc"
