#include <cmath>
#include <numbers>

#include "core/io/table/table.hpp"
#include "core/io/text_file.hpp"
#include "core/support/text.hpp"
#include "tests/support/sample_scan.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class TableFormatsTest : public QObject {
    Q_OBJECT

    using Kind = TableUse::Kind;
    using Cells = std::function<std::string(std::size_t)>;

    static inline const Array matrix{{3, 3}, {0.5, -2, 3, 4, 0.25, 6, 1, 8, -0.5}};

    static Cells steps(double first, double step, const std::string& before = "", const std::string& after = "") {
        return [=](std::size_t k) { return before + exactText(first + step * static_cast<double>(k)) + after; };
    }

    /// Either `headings` or `labels` may be absent.
    static std::string textOf(const Array& array, const Cells& headings, const Cells& labels,
                              const std::string& corner = ",") {
        std::string text = headings && labels ? corner : "";
        const std::size_t width = array.shape[1];
        for (std::size_t j = 0; headings && j < width; ++j) text += headings(j) + (j + 1 < width ? "," : "\n");
        for (std::size_t k = 0; k < array.values.size(); ++k) {
            if (labels && k % width == 0) text += labels(k / width) + ",";
            text += exactText(array.values[k]) + ((k + 1) % width > 0 ? "," : "\n");
        }
        return text;
    }

    static std::string noticesOf(const Table& table) { return join(table.notices, " "); }

private slots:
    void aSinogramLosesItsLabelsAndSaysSo() {
        const Array sinogram = sampleSinogram();
        const Cells none;
        for (const Cells& headings : {none, steps(0, 1), steps(1, 1), steps(-4.95, 0.1), steps(0, 1, "det ")}) {
            for (const Cells& labels :
                 {none, steps(0, 1), steps(1, 1, "\"", "\""), steps(0, 3), steps(-90, 3, "", "°"),
                  steps(0, std::numbers::pi / 60), steps(0, 1, "view ")}) {
                for (const std::string corner : {",", "\"\",", "angle,", ""}) {
                    const std::string text = textOf(sinogram, headings, labels, corner);
                    const Table table = parseTable(text);
                    QVERIFY2(table.numbers == sinogram, text.substr(0, 600).c_str());
                    QCOMPARE(table.notices.size(), (headings ? 1U : 0U) + (labels ? 1U : 0U));
                }
            }
        }
        QVERIFY(parseTable(textOf(sinogram, steps(-49.5, 1), steps(0, 3), "0,")).numbers == sinogram);
    }

    void aColumnOfAnglesIsKeptWithItsUnit() {
        const Table degrees = parseTable(textOf(sampleSinogram(), {}, steps(0, 3)));
        QCOMPARE(degrees.angles.at(59), 177.0);
        QCOMPARE(degrees.angleUnit, "deg");
        QCOMPARE(parseTable(textOf(sampleSinogram(), steps(0, 1), steps(0, 0.01), "theta (rad),")).angleUnit,
                 "rad");
        QVERIFY(parseTable(textOf(sampleSinogram(), {}, steps(0, 1))).angles.empty());
    }

    void labelsAreFoundAtAnyScaleOfTheData() {
        for (const double factor : {1e-3, 255.0, 4095.0, 65535.0}) {
            Array scaled = sampleSinogram();
            for (double& value : scaled.values) value *= factor;
            const Array clean = parseTable(textOf(scaled, {}, {})).numbers;
            QCOMPARE(clean.shape, scaled.shape);
            QVERIFY(parseTable(textOf(scaled, steps(0, 1), steps(0, 1))).numbers == clean);
            QVERIFY(parseTable(textOf(scaled, {}, steps(0, 1))).numbers == clean);
            QCOMPARE(parseTable(textOf(scaled, {}, steps(0, 3))).angles.size(), 60);
        }
    }

    void labelsMayAlsoComeLast() {
        std::string appended;
        std::size_t view = 0;
        const std::string plain = textOf(sampleSinogram(), {}, {});
        forEachLine(plain, [&](std::string_view line, std::size_t) {
            appended += std::string(line) + "," + std::to_string(3 * view++) + "\n";
        });
        for (const std::string& text :
             {appended,
              textOf({{0, 101}, {}}, [](std::size_t k) { return k < 100 ? std::to_string(k) : "angle"; }, {}) +
                  appended}) {
            const Table table = parseTable(text);
            QVERIFY(table.numbers == sampleSinogram() && table.angles.back() == 177);
        }
        QVERIFY(
            parseTable("a,b,index,c,remark\n.5,-2,7,3,fine\n4,.25,8,6,\"so, so\"\n1,8,9,-.5,fine\n", {Kind::Matrix})
                .numbers == matrix);
        VERIFY_CONTAINS(noticesOf(parseTable("a,b,c\n5,2,\n3,4,\n")), "column 3, headed 'c', is empty");
    }

    void anEdgeThatIsMerelyRegularStays() {
        for (const auto& [first, step] : {std::pair(0.0, 0.0), {1, 0}, {0, 0.001}, {0.1, 0.01}}) {
            Array byColumn = sampleSinogram();
            Array byRow = byColumn;
            for (std::size_t k = 0; k < 60; ++k) byColumn.values[100 * k] = first + step * static_cast<double>(k);
            for (std::size_t k = 0; k < 100; ++k) byRow.values[k] = first + step * static_cast<double>(k);
            for (const Kind kind : {Kind::Sinogram, Kind::Matrix}) {
                QVERIFY(parseTable(textOf(byColumn, {}, {}), {kind}).numbers == byColumn);
                QVERIFY(parseTable(textOf(byRow, {}, {}), {kind}).numbers == byRow);
            }
        }
        Array drifting = sampleSinogram();
        for (std::size_t k = 0; k < drifting.values.size(); ++k)
            drifting.values[k] += std::floor(static_cast<double>(k) / 100);
        const Table table = parseTable(textOf(drifting, {}, {}));
        QVERIFY(table.numbers == drifting && table.notices.empty());
    }

    void aMatrixReadsTheSameFromPandasRAndExcel() {
        for (const char* text :
             {",0,1,2\n0,.5,-2,3\n1,4,.25,6\n2,1,8,-.5\n", "0,1,2\n.5,-2,3\n4,.25,6\n1,8,-.5\n",
              "0,.5,-2,3\n1,4,.25,6\n2,1,8,-.5\n", ",Unnamed: 0,0,1,2\n0,7,.5,-2,3\n1,3,4,.25,6\n2,5,1,8,-.5\n",
              "\"V1\" \"V2\" \"V3\"\n\"9\" .5 -2 3\n\"2\" 4 .25 6\n\"4\" 1 8 -.5\n",
              "X1 X2 X3\n1 .5 -2 3\n2 4 .25 6\n3 1 8 -.5\n", "\"1\" .5 -2 3\n\"2\" 4 .25 6\n\"3\" 1 8 -.5\n",
              "No.;a;b;c\n1;0,5;-2;3\n2;4;0,25;6\n3;1;8;-0,5\n", ";;;\n;0,5;-2;3\n;4;0,25;6\n;1;8;-0,5\n",
              "# index a b c\n5 .5 -2 3\n6 4 .25 6\n7 1 8 -.5\n", "Run - 3\n.5 -2 3\n4 .25 6\n1 8 -.5\n"}) {
            const Table table = parseTable(text, {Kind::Matrix});
            QVERIFY2(table.numbers == matrix && !table.notices.empty(), text);
        }
    }

    void aCountThatMayBeDataIsKeptOrRefused() {
        const std::string trend = "1,.5\n2,-4\n3,2.5\n";
        VERIFY_CONTAINS(errorOf([&] { parseTable(trend, {Kind::Matrix}); }),
                        "line 1: column 1 (1, 2, …, 3) could be an index");
        for (const std::string& text : {"x1,x2\n" + trend, std::string("1.0,.5\n2.0,-4\n3.0,2.5\n")}) {
            const Table table = parseTable(text, {Kind::Matrix});
            QCOMPARE(table.numbers.shape[1], 2U);
            VERIFY_CONTAINS(noticesOf(table), "is read as data");
        }
    }

    void theKnownLengthSettlesAFirstRow() {
        const std::string text = textOf(matrix, steps(1, 1), {});
        QVERIFY(parseTable(text, {Kind::Matrix, 3}).numbers == matrix);
        QCOMPARE(parseTable(text, {Kind::Matrix, 4}).numbers.shape[0], 4U);
        VERIFY_CONTAINS(errorOf([&] { parseTable(text, {Kind::Matrix}); }), "could be a heading or data");
    }

    void listsOfAnglesReadTheSame() {
        for (const char* text :
             {"0°\n7.5°\n15°\n22.5°\n", "0 deg, 7.5 deg, 15 deg, 22.5 deg\n", "0\n7,5\n15\n22,5\n",
              "0,0\n7,5\n15,0\n22,5\n", "1 0\n2 7.5\n3 15\n4 22.5\n", ",0\n0,0\n1,7.5\n2,15\n3,22.5\n",
              "0,1,2,3\n0,7.5,15,22.5\n", "a,0\nb,7.5\nc,15\nd,22.5\n",
              "theta,file,time\n0,a.tif,1\n7.5,b.tif,2\n15,c.tif,3\n22.5,d.tif,4\n"}) {
            QVERIFY2(parseTable(text, {Kind::Angles}).numbers.values == std::vector<double>({0, 7.5, 15, 22.5}),
                     text);
        }
        QCOMPARE(parseTable("index,angle_rad\n0,0\n1,0.5\n", {Kind::Angles}).angleUnit, "rad");
        QVERIFY(parseTable("0\n0.0\n7.5\n", {Kind::Angles}).firstMayBeHeading);
        QVERIFY(!parseTable("0\n7.5\n15\n", {Kind::Angles}).firstMayBeHeading);
    }

    void listsThatCouldBeMisreadAreRefused() {
        for (const auto& each : std::vector<std::pair<std::string, std::string>>{
                 {"0.5 3\n0.7 9\n0.8 1\n", "line 1: there are 2 columns"},
                 {"10,5\n31,7\n12,9\n", "line 1: '10,5' could be two numbers"},
                 {"0°\n1 rad\n", "line 2: '1 rad' is not in the same unit"},
                 {"index,angle\n0,\n1,\n2,\n", "line 2: column 2, headed 'angle', is empty"},
                 {"0,1.5V\n1,2.5V\n2,7V\n", "the only numbers are an index"},
                 {"NA\n1\n2\n", "line 1: 'NA' in column 1"}}) {
            VERIFY_CONTAINS(errorOf([&] { parseTable(each.first, {Kind::Angles}); }), each.second);
        }
    }

    void aRowOfMissingValuesIsNoTitle() {
        for (const std::string word : {"NA", "#DIV/0!", "#N/A", "#NV", "null", "-", "failed"}) {
            for (const std::string separator : {",", ";", "\t", " "}) {
                const std::string text =
                    join({word, word, word}, separator) + "\n" + join({"4", "2", "7"}, separator);
                VERIFY_CONTAINS(errorOf([&] { parseTable(text); }), "line 1: '" + word + "'");
            }
        }
        VERIFY_CONTAINS(errorOf([] { parseTable("NA,1,2\nNA,3,4\n"); }), "line 1: 'NA' in column 1");
        VERIFY_CONTAINS(errorOf([] { parseTable(",0.5,0.2\n1,3,4\n"); }), "line 1: column 1 is empty");
        VERIFY_CONTAINS(errorOf([] { parseTable(",0,1\n0,,\n1,3,4\n"); }), "line 2: column 2 is empty");
        VERIFY_CONTAINS(errorOf([] { parseTable("i,a,b\n0,bad,bad\n1,3,4\n"); }), "line 2: 'bad'");
        VERIFY_CONTAINS(noticesOf(parseTable(",,\n5,3,4\n")), "Line 1 has only empty cells");
    }

    void octavesTextIsReadOnlyWithOneMatrix() {
        const std::string one = "# name: A\n# type: matrix\n# rows: 1\n# columns: 2\n 5 7\n";
        QVERIFY(parseTable(one).numbers == Array({{1, 2}, {5, 7}}));
        VERIFY_CONTAINS(errorOf([&] { parseTable(one + one); }), "line 6: Octave's text format");
    }
};

IPMSCOPE_SUITE(TableFormatsTest)

}  // namespace ipmscope::test

#include "table_formats_test.moc"
