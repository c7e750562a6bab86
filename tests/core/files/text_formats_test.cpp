#include <zlib.h>

#include <QStringEncoder>

#include "core/io/csv.hpp"
#include "core/io/matrix_market.hpp"
#include "core/io/table/table.hpp"
#include "core/io/text_file.hpp"
#include "core/support/decimal.hpp"
#include "core/support/options.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class TextFormatsTest : public QObject {
    Q_OBJECT

    static inline const Array clean{{2, 3}, {1.5, -2, 3000, 0.25, 5, 6}};

    static Array table(const std::string& bytes) { return parseTable(decodeText(bytes)).numbers; }

private slots:
    void tablesAsPeopleSaveThemReadTheSame() {
        for (const char* text :
             {"1.5,-2,3000\n0.25,5,6\n", "1,5;-2;3000\r\n0,25;5;6\r\n", "1.5\t-2\t3e3\r0.25\t5\t6",
              "  1,5  -2 3000\n0,25 5 6\n", "\uFEFF1.5, \u22122, +3000,\n\n,,,\n0.25, 5, 6,\n\x1A",
              "Scan of 3 May, caf\xE9\nbin 1,bin 2,bin 3\n\"1,5\",\"-2\",\"3000\"\n\"0,25\",5,6\n",
              "sep=;\n# note\n1.5;-2;3D3\n0.25;5;6 # end\n"}) {
            QVERIFY2(table(text) == clean, text);
        }
    }

    void numbersReadTheSameWithoutFromChars() {
        const std::vector<std::pair<const char*, double>> numbers{
            {"0.1", 0.1},
            {"-12.5e-1", -1.25},
            {".5", 0.5},
            {"5.", 5},
            {"0e999999999999999999999", 0},
            {"9007199254740993", 9007199254740992.0},
            {"1.7976931348623157E+308", 1.7976931348623157e308},
            {"2.2250738585072014e-308", 2.2250738585072014e-308},
            {"-inf", -HUGE_VAL}};
        for (const auto parse : {parseDecimal, parseDecimalByStrtod}) {
            for (const auto& [text, value] : numbers) QVERIFY2(parse(text) == value, text);
            for (const char* text :
                 {"", ".", "-", "+1", " 1", "1 ", "1e", "1,5", "0x10", "1e999", "1e-999", "infinite"})
                QVERIFY2(!parse(text), text);
        }
    }

    void wideEncodingsReadTheSameWithOrWithoutAMark() {
        for (const auto encoding :
             {QStringEncoder::Utf16LE, QStringEncoder::Utf16BE, QStringEncoder::Utf32LE, QStringEncoder::Utf32BE}) {
            for (const auto flag : {QStringEncoder::Flag::Default, QStringEncoder::Flag::WriteBom}) {
                const QByteArray bytes =
                    QStringEncoder(encoding, flag).encode(QStringLiteral("1.5,-2,3000\r\n0.25,5,6\r\n"));
                QVERIFY(table(bytes.toStdString()) == clean);
            }
        }
    }

    void whatCouldBeMisreadIsRefused() {
        const std::vector<std::pair<std::string, std::string>> cases{
            {"1,2,3\n4,5\n", "line 2: 2 numbers, but line 1 has 3"},
            {"1,2,3\n4,,6\n", "line 2: column 2 is empty"},
            {"#DIV/0!,2,3\n4,5,6\n", "line 1: '#DIV/0!' in column 1"},
            {"1\n#N/A\n3\n", "line 2: '#N/A' in column 1"},
            {"1;2\n####;4\n", "line 2: '####' in column 1"},
            {"1,2,3x\n4,5,6\n", "line 1: '3x' in column 3"},
            {"1,234\t5\n6\t7,890\n", "thousands separator"},
            {"1.5;2\n3,5;4\n", "both commas and points"},
            {"only words\n", "no rows of numbers"},
            {std::string("12345\0z", 7), "not a text file"}};
        for (const auto& each : cases) VERIFY_CONTAINS(errorOf([&] { table(each.first); }), each.second);
    }

    void usersTextStaysTextInCsv() {
        CsvWriter csv;
        csv.text("=1+1").text(" @x").text("a,\"b\"").number(-0.1).number(std::nullopt).count(-3).endRow();
        QCOMPARE(csv.str(), "'=1+1,' @x,\"a,\"\"b\"\"\",-0.1,,-3\n");
    }

    void matrixMarketFillsInItsSymmetries() {
        const std::vector<Triplet> symmetric{{0, 0, 1}, {1, 0, 2}, {0, 1, 2}, {1, 1, 3}};
        QCOMPARE(parseMatrixMarket("%%MatrixMarket matrix array real symmetric\n% note\n2 2\n1\n2\n3\n").entries,
                 symmetric);
        QCOMPARE(
            parseMatrixMarket("%%MatrixMarket matrix coordinate integer skew-symmetric\n2 2 1\n2 1 5\n").entries,
            std::vector<Triplet>({{1, 0, 5}, {0, 1, -5}}));
        QCOMPARE(parseMatrixMarket("%%MatrixMarket matrix array real general\n2 1\n7\n8\n").entries,
                 std::vector<Triplet>({{0, 0, 7}, {1, 0, 8}}));
    }

    void matrixMarketFaultsAreNamed() {
        const auto errorIn = [](const std::string& rest) {
            return errorOf([&] { parseMatrixMarket("%%MatrixMarket matrix coordinate " + rest); });
        };
        VERIFY_CONTAINS(errorIn("complex general\n"), "must be real");
        VERIFY_CONTAINS(errorIn("real general\n2 2 2\n1 1 1\n"), "holds 1 of 2 entries");
        VERIFY_CONTAINS(errorIn("real general\n2 2 1\n3 1 1\n"), "line 3: the row is '3'");
        VERIFY_CONTAINS(errorIn("real general\n2 2 1\n1 1 inf\n"), "not a finite number");
    }

    void gzipIsUnpackedAndMustBeWhole() {
        const Scratch scratch;
        const std::string text(100'000, 'x');
        gzFile packed = gzopen(scratch.path("a.gz").c_str(), "wb");
        gzputs(packed, text.c_str());
        gzclose(packed);
        QVERIFY(readText(scratch.path("a.gz")) == text);
        QVERIFY(QFile::resize(QString::fromStdString(scratch.path("a.gz")), 80));
        VERIFY_CONTAINS(errorOf([&] { readText(scratch.path("a.gz")); }), "cut short");
    }

    void anOptionsErrorNamesItsValueAndRule() {
        const Parameter level{
            .name = "level", .label = "", .kind = Parameter::Kind::Integer, .help = "", .least = 16, .most = 1024};
        QVERIFY(level.parse(" 1e2 ") == Value(100));
        for (const char* text : {"8", "20.5", "nan", "", "2x", "1e999"}) {
            QCOMPARE(errorOf([&] { level.parse(text); }),
                     QStringLiteral("--level is '%1', but must be a whole number from 16 to 1024").arg(text));
        }
    }
};

IPMSCOPE_SUITE(TextFormatsTest)

}  // namespace ipmscope::test

#include "text_formats_test.moc"
