#include <array>
#include <cmath>

#include "core/io/mat/mat.hpp"
#include "core/io/mat/matio_handles.hpp"
#include "core/io/models/model.hpp"
#include "tests/support/array_files.hpp"
#include "tests/support/hdf5_writer.hpp"

namespace ipmscope::test {

class MatFormatsTest : public QObject {
    Q_OBJECT

    static inline const Array sample{{2, 3}, {1, 0, 3, 4, 5, 0}};

    /// By matio: the sample as "full", as "sparse" and with an imaginary part, and a string.
    std::string writeEveryKind(mat_ft version, matio_compression compression) const {
        std::array<std::size_t, 2> shape{2, 3};
        std::array<std::size_t, 2> textShape{1, 2};
        std::vector<double> columnMajor = sample.transposed().values;
        mat_complex_split_t parts{columnMajor.data(), columnMajor.data()};
        std::array<mat_uint32_t, 4> rows{0, 1, 1, 0};
        std::array<mat_uint32_t, 4> starts{0, 2, 3, 4};
        std::array<double, 4> values{1, 4, 5, 3};
        mat_sparse_t sparse{4, rows.data(), 4, starts.data(), 4, 4, values.data()};
        std::string text = "mm";
        const MatFile file(Mat_CreateVer(scratch_.path("a.mat").c_str(), nullptr, version), Mat_Close);
        for (matvar_t* variable :
             {Mat_VarCreate("full", MAT_C_DOUBLE, MAT_T_DOUBLE, 2, shape.data(), columnMajor.data(), 0),
              Mat_VarCreate("sparse", MAT_C_SPARSE, MAT_T_DOUBLE, 2, shape.data(), &sparse, MAT_F_DONT_COPY_DATA),
              Mat_VarCreate("unit", MAT_C_CHAR, MAT_T_UINT8, 2, textShape.data(), text.data(), 0),
              Mat_VarCreate("wave", MAT_C_DOUBLE, MAT_T_DOUBLE, 2, shape.data(), &parts, MAT_F_COMPLEX)}) {
            Mat_VarWrite(file.get(), variable, compression);
            Mat_VarFree(variable);
        }
        return scratch_.path("a.mat");
    }

    static std::string wordsAsBytes(const std::vector<std::uint32_t>& numbers) {
        return {reinterpret_cast<const char*>(numbers.data()), 4 * numbers.size()};
    }

    static std::string element(std::uint32_t type, const std::string& bytes) {
        return wordsAsBytes({type, static_cast<std::uint32_t>(bytes.size())}) + bytes +
               std::string((8 - bytes.size() % 8) % 8, '\0');
    }

    /// matio writes no objects. An opaque one has no shape.
    static std::string variable(std::uint32_t kind, const std::string& name, const std::string& contents) {
        const std::string shape = kind == MAT_C_OPAQUE ? "" : element(MAT_T_INT32, wordsAsBytes({1, 1}));
        return element(MAT_T_MATRIX, element(MAT_T_UINT32, wordsAsBytes({kind, 0})) + shape +
                                         element(MAT_T_INT8, name) + contents);
    }

    static Dataset smallProblem() {
        return {{{"A", {{1, 2}, {1, 1}}},
                 {"c", Array::list({1, 2})},
                 {"rl", Array::scalar(1)},
                 {"ru", Array::scalar(3)},
                 {"lb", Array::list({0, 0})},
                 {"ub", Array::list({5, 6})}},
                {},
                {}};
    }

    Scratch scratch_;

private slots:
    void everyVersionGivesTheSameVariables() {
        for (const auto& [version, compression] : {std::pair(MAT_FT_MAT4, MAT_COMPRESSION_NONE),
                                                   {MAT_FT_MAT5, MAT_COMPRESSION_NONE},
                                                   {MAT_FT_MAT5, MAT_COMPRESSION_ZLIB},
                                                   {MAT_FT_MAT73, MAT_COMPRESSION_ZLIB}}) {
            const std::string path = writeEveryKind(version, compression);
            QVERIFY(arrayAt(path + ":full") == sample);
            QVERIFY(arrayAt(path + ":sparse") == sample);
            QCOMPARE(readMat(path).lines("unit"), std::vector<std::string>{"mm"});
            VERIFY_CONTAINS(errorAt(path + ":wave"), "'wave' is complex");
            VERIFY_CONTAINS(errorAt(path), "wave (complex");
            const std::string bytes = readBytes(path);
            VERIFY_CONTAINS(errorAt(scratch_.write("cut.mat", bytes.substr(0, bytes.size() - 9)) + ":full"),
                            "cut short");
        }
    }

    void asciiIsReadUnderAnyName() {
        QVERIFY(arrayAt(scratch_.write(
                    "text.mat", "   1.0e+00   0.0e+00   3.0e+00\n   4.0e+00   5.0e+00   0.0e+00\n")) == sample);
    }

    void objectsAndFunctionsArePassedOver() {
        const std::string insides = element(MAT_T_INT8, "MCOS") + element(MAT_T_INT8, "string");
        const std::string fields = element(MAT_T_INT32, wordsAsBytes({4})) + element(MAT_T_INT8, "textsize") +
                                   variable(MAT_C_OPAQUE, "", insides) +
                                   variable(MAT_C_DOUBLE, "", element(MAT_T_UINT8, "\7"));
        const std::string path = scratch_.write(
            "objects.mat", encodeMat({{"a", sample}}) + variable(MAT_C_OPAQUE, "name", insides) +
                               variable(MAT_C_FUNCTION, "f", insides) + variable(MAT_C_OBJECT, "old", insides) +
                               variable(MAT_C_STRUCT, "s", fields) +
                               variable(MAT_C_UINT8, "", element(MAT_T_UINT8, "\1")));
        QVERIFY(arrayAt(path) == sample);
        QCOMPARE(readMat(path).number("s.size"), 7.0);
        QCOMPARE(readMat(path).arrays.size(), 2U);
        VERIFY_CONTAINS(errorAt(path + ":f"), "a function handle");
        VERIFY_CONTAINS(errorAt(path + ":name"), "a MATLAB object");
    }

    void version73NeedsNoClassesAndMayHoldFunctions() {
        const std::string path = scratch_.path("python.mat");
        {
            const Hdf5Writer file(path, 512);
            file.write("scan/a", sample.transposed());
            file.write("#refs#/b", sample);
            file.write("f/workspace", sample);
            file.label("f", "MATLAB_class", "function_handle");
        }
        const std::string header = "MATLAB 7.3 MAT-file, Platform: CPython";
        scratch_.write("python.mat", readBytes(path).replace(0, header.size(), header));
        QVERIFY(arrayAt(path) == sample);
        VERIFY_CONTAINS(errorAt(path + ":f"), "function_handle");
    }

    void damagedCompressedDataAreRefused() {
        std::string bytes = readBytes(writeEveryKind(MAT_FT_MAT5, MAT_COMPRESSION_ZLIB));
        bytes.back() = static_cast<char>(~bytes.back());
        VERIFY_CONTAINS(errorAt(scratch_.write("bad.mat", bytes) + ":full"), "damaged");
    }

    void aModelsUnusedVariablesAreNamed() {
        Dataset problem = smallProblem();
        QVERIFY(modelOf(datasetOf(modelOf(problem))).notices.empty());
        problem.arrays["H"] = counting({2, 2});
        problem.texts["sense"] = {"max"};
        VERIFY_CONTAINS(join(modelOf(problem).notices, " "), "not used: H, sense.");
        QCOMPARE(modelOf(datasetOf(modelOf(problem))).notices.size(), 1U);
        problem.unreadable["Q"] = Unreadable::complex({2, 2});
        VERIFY_CONTAINS(errorOf([&] { modelOf(problem); }), "'Q' is complex");
    }

    void emptyBoundsMeanNone() {
        Dataset problem = smallProblem();
        for (const char* name : {"ub", "rl", "Q", "constant"}) problem.arrays[name] = {{0, 0}, {}};
        const Model model = modelOf(problem);
        QCOMPARE(model.upper, std::vector<double>(2, HUGE_VAL));
        QCOMPARE(model.rowLower, std::vector<double>{-HUGE_VAL});
        QVERIFY(model.notices.empty());
    }

    void osqpsLayoutTakesSeparateBounds() {
        Dataset problem = smallProblem();
        for (const auto& [ours, theirs] : {std::pair("c", "q"), {"rl", "l"}, {"ru", "u"}})
            problem.arrays[theirs] = problem.arrays.extract(ours).mapped();
        const Model model = modelOf(problem);
        QCOMPARE(model.upper, std::vector<double>({5, 6}));
        VERIFY_CONTAINS(join(model.notices, " "), "ub bounds the variables");
    }
};

IPMSCOPE_SUITE(MatFormatsTest)

}  // namespace ipmscope::test

#include "mat_formats_test.moc"
