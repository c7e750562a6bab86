#include <zip.h>

#include "core/io/npy.hpp"
#include "tests/support/array_files.hpp"

namespace ipmscope::test {

class ZipFormatsTest : public QObject {
    Q_OBJECT

    using Members = std::map<std::string, std::string>;

    static inline const Array sample{{2, 3}, {1, 0, 3, 4, 5, 0}};

    std::string write(const Members& members, zip_int32_t method = ZIP_CM_DEFLATE) const {
        zip_t* archive = zip_open(scratch_.path("archive").c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
        for (const auto& [name, bytes] : members) {
            const zip_int64_t index =
                zip_file_add(archive, name.c_str(), zip_source_buffer(archive, bytes.data(), bytes.size(), 0), 0);
            zip_set_file_compression(archive, static_cast<zip_uint64_t>(index), method, 0);
        }
        zip_close(archive);
        return scratch_.path("archive");
    }

    static std::string list(const std::vector<double>& values) { return encodeNpy(Array::list(values)); }

    /// `type` has three letters, as "<f8" has.
    static std::string retyped(const Array& array, const std::string& type) {
        std::string bytes = encodeNpy(array);
        return bytes.replace(bytes.find("<f8"), 3, type);
    }

    std::string writeSparse(const std::string& format, Members parts) const {
        parts["shape.npy"] = list({2, 3});
        parts["format.npy"] = retyped(Array::list({}), "|S3") + format;
        return write(parts);
    }

    std::string writeWorkbook(const std::string& firstSheet, const std::string& secondSheet,
                              const std::string& calculation = {}) const {
        const auto sheet = [](const std::string& rows) {
            return "<worksheet><sheetData>" + rows + "</sheetData></worksheet>";
        };
        return write(
            {{"xl/workbook.xml",
              R"(<x:workbook><x:sheets><x:sheet name="Scan" r:id="a"/><x:sheet name="Other" r:id="b"/></x:sheets>)" +
                  calculation + "</x:workbook>"},
             {"xl/_rels/workbook.xml.rels",
              R"(<Relationships><Relationship Id="a" Target="one.xml"/><Relationship Id="b" Target="/xl/two.xml"/>)"
              R"(<Relationship Id="c" Type="x/sharedStrings" Target="words.xml"/></Relationships>)"},
             {"xl/words.xml", "<sst><si><r><t>an</t></r><r><t>gle</t></r></si><si><t>bin; 1</t></si></sst>"},
             {"xl/one.xml", sheet(firstSheet)},
             {"xl/two.xml", sheet(secondSheet)}});
    }

    Scratch scratch_;

private slots:
    void npzIsReadPastItsOtherMembers() {
        for (const zip_int32_t method : {ZIP_CM_STORE, ZIP_CM_DEFLATE}) {
            const std::string path = write({{"a.npy", encodeNpy(sample)},
                                            {"angles.npy", list({0, 90})},
                                            {"objects.npy", retyped(sample, "|O8")},
                                            {"title.npy", retyped(sample, "<U2")}},
                                           method);
            QVERIFY(arrayAt(path) == sample);
            QCOMPARE(NumberList(path, "", TableUse::Kind::Angles).values, std::vector<double>({0, 90}));
            VERIFY_CONTAINS(errorAt(path + ":objects"), "Python objects");
        }
        VERIFY_CONTAINS(errorAt(write({{"a.npy", retyped(sample, "<c8")}, {"b.npy", encodeNpy(sample)}})),
                        "a (complex");
    }

    void aDamagedArchiveIsRefused() {
        std::string bytes = readBytes(write({{"a.npy", encodeNpy(sample)}}, ZIP_CM_STORE));
        VERIFY_CONTAINS(errorAt(scratch_.write("cut.npz", bytes.substr(0, 150))), "cut short");
        bytes[bytes.find("NUMPY") + 130] ^= 1;
        VERIFY_CONTAINS(errorAt(scratch_.write("bad.npz", bytes)), "damaged");
        VERIFY_CONTAINS(errorAt(write({{"notes.txt", "1,2"}})), "unpack it first");
    }

    void everyFormatOfScipysSparseMatricesIsRead() {
        for (const auto& [format, parts] :
             std::map<std::string, Members>{{"csr",
                                             {{"data.npy", list({1, 3, 4, 5})},
                                              {"indices.npy", list({0, 2, 0, 1})},
                                              {"indptr.npy", list({0, 2, 4})}}},
                                            {"csc",
                                             {{"data.npy", list({1, 4, 5, 3})},
                                              {"indices.npy", list({0, 1, 1, 0})},
                                              {"indptr.npy", list({0, 2, 3, 4})}}},
                                            {"coo",
                                             {{"data.npy", list({5, 1, 3, 4})},
                                              {"row.npy", list({1, 0, 0, 1})},
                                              {"col.npy", list({1, 0, 2, 0})}}},
                                            {"dia",
                                             {{"data.npy", encodeNpy({{3, 3}, {4, 9, 9, 1, 5, 9, 9, 9, 3}})},
                                              {"offsets.npy", list({-1, 0, 2})}}},
                                            {"bsr",
                                             {{"data.npy", encodeNpy({{3, 2, 1}, {1, 4, 0, 5, 3, 0}})},
                                              {"indices.npy", list({0, 1, 2})},
                                              {"indptr.npy", list({0, 3})}}}}) {
            QVERIFY2(arrayAt(writeSparse(format, parts)) == sample, format.c_str());
        }
        VERIFY_CONTAINS(
            errorAt(writeSparse("coo", {{"data.npy", list({1})}, {"row.npy", list({2})}, {"col.npy", list({0})}})),
            "damaged");
    }

    void aSheetIsReadAsATable() {
        const std::string headings =
            R"(<row r="2"><c r="B2" t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="s"><v>1</v></c><c t="s"><v>1</v></c></row>)";
        const std::string rows =
            R"(<row><c r="B3"><v>0</v></c><c><v>1</v></c><c><v>0</v></c><c><f>1+2</f><v>3</v></c></row>)"
            R"(<row><c r="B4"><v>90</v></c><c><v>4</v></c><c><v>5</v></c><c><v>0</v></c></row>)";
        const std::string path =
            writeWorkbook(headings + rows, R"(<row><c t="inlineStr"><is><t>Notes</t></is></c></row>)");
        QVERIFY(arrayAt(path) == sample);
        QCOMPARE(ArrayFile(path).tableOf("Scan").angles, std::vector<double>({0, 90}));

        writeWorkbook(headings + rows, R"(<row r="7"><c><v>1</v></c><c t="e"><v>#DIV/0!</v></c></row>)");
        VERIFY_CONTAINS(errorAt(path), "several arrays");
        VERIFY_CONTAINS(errorAt(path + ":Other"), "line 7: '#DIV/0!' in column 2");
        VERIFY_CONTAINS(errorAt(writeWorkbook(R"(<row><c r="A1"><f>1+2</f></c></row>)", "")), "cell A1");
    }

    void aPlaceholderForAFormulaIsNoValue() {
        const std::string numbers = "<row><c><v>1</v></c><c><v>7</v></c></row>";
        const auto withValue = [&](const std::string& value) {
            return numbers + "<row><c><v>4</v></c><c><f>A2+1</f><v>" + value + "</v></c></row>";
        };
        const std::string asked = R"(<x:calcPr calcId="124519" fullCalcOnLoad="1"/>)";
        for (const std::string& calculation : {asked, std::string(R"(<calcPr calcMode="manual" calcOnSave="0"/>)")})
            VERIFY_CONTAINS(errorAt(writeWorkbook(withValue("0"), "", calculation)),
                            "cell B2 was never calculated");
        QCOMPARE(arrayAt(writeWorkbook(withValue("5"), withValue("0"), asked) + ":Scan").values,
                 (std::vector<double>{1, 7, 4, 5}));
        VERIFY_CONTAINS(noticesAt(writeWorkbook(withValue("0"), "")), "Every formula has the value 0");
    }

    void otherWorkbooksAreRefusedByName() {
        VERIFY_CONTAINS(errorAt(write({{"content.xml", "<a/>"}})), "ODS");
        VERIFY_CONTAINS(errorAt(write({{"xl/workbook.bin", "x"}})), "XLSB");
        VERIFY_CONTAINS(errorAt(scratch_.write("old", "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1")), "XLS");
    }
};

IPMSCOPE_SUITE(ZipFormatsTest)

}  // namespace ipmscope::test

#include "zip_formats_test.moc"
