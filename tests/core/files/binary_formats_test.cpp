#include <matio.h>
#include <sys/resource.h>
#include <tiffio.h>

#include <csignal>

#include "core/io/array_file.hpp"
#include "core/io/hdf5/hdf5_file.hpp"
#include "core/io/mat/mat.hpp"
#include "core/io/npy.hpp"
#include "core/io/picture.hpp"
#include "core/io/tiff/tiff.hpp"
#include "core/support/random.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

class BinaryFormatsTest : public QObject {
    Q_OBJECT

    static inline const Array sample{{2, 3}, {1, 2, 3, 4, 5, -6}};

    static std::string npyFile(const std::string& header, const char* hex) {
        return std::string("\x93NUMPY\1\0", 8) + static_cast<char>(header.size()) + '\0' + header +
               QByteArray::fromHex(hex).toStdString();
    }

    /// Written by libtiff itself, 20 × 35, each pixel `offset` plus twice its row plus its column.
    template <class Number>
    void checkTiff(int format, int compression, bool tiled, const char* mode, double offset) const {
        const std::string path = scratch_.path("a.tif");
        TIFF* file = TIFFOpen(path.c_str(), mode);
        for (const auto& [tag, value] : std::initializer_list<std::pair<ttag_t, int>>{
                 {TIFFTAG_IMAGEWIDTH, 35},
                 {TIFFTAG_IMAGELENGTH, 20},
                 {TIFFTAG_BITSPERSAMPLE, 8 * sizeof(Number)},
                 {TIFFTAG_SAMPLEFORMAT, format},
                 {TIFFTAG_COMPRESSION, compression},
                 {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK},
                 {tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, 16}}) {
            TIFFSetField(file, tag, value);
        }
        const std::uint32_t width = tiled ? 16 : 35;
        if (tiled) TIFFSetField(file, TIFFTAG_TILEWIDTH, width);
        for (std::uint32_t block = 0, across = tiled ? 3 : 1; block < 2 * across; ++block) {
            std::vector<Number> values;
            for (std::uint32_t k = 0; k < 16 * width; ++k) {
                const std::uint32_t row = block / across * 16 + k / width;
                values.push_back(static_cast<Number>(offset + 2 * row + block % across * width + k % width));
            }
            (tiled ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip)(
                file, block, values.data(), std::ssize(values) * static_cast<tmsize_t>(sizeof(Number)));
        }
        TIFFClose(file);
        const Array image = TiffFile(path).read();
        QCOMPARE(image.shape, (std::vector<std::size_t>{20, 35}));
        QCOMPARE(image.values[1], offset + 1);
        QCOMPARE(image.values.back(), offset + 2 * 19 + 34);
    }

    static QString errorWithRoomFor(std::size_t bytes, const std::function<void()>& write) {
        std::signal(SIGXFSZ, SIG_IGN);
        rlimit usual{};
        getrlimit(RLIMIT_FSIZE, &usual);
        const rlimit small{bytes, usual.rlim_max};
        setrlimit(RLIMIT_FSIZE, &small);
        QString error = errorOf(write);
        setrlimit(RLIMIT_FSIZE, &usual);
        return error;
    }

    Scratch scratch_;

private slots:
    void npyTakesEitherOrderAndByteOrder() {
        QVERIFY(parseNpy(npyFile("{'descr': '>i2', 'fortran_order': True, 'shape': (2, 3), }",
                                 "0001 0004 0002 0005 0003 fffa")) == sample);
        QVERIFY(parseNpy(npyFile("{'shape': (2L,3L), 'fortran_order': False, 'descr': '|i1'}",
                                 "01 02 03 04 05 fa")) == sample);
        QVERIFY(parseNpy(npyFile("{'descr': '<f2', 'fortran_order': False, 'shape': (2, 3)}",
                                 "003c 0040 0042 0044 0045 00c6")) == sample);
        QVERIFY(parseNpy(encodeNpy(sample)) == sample);
    }

    void npyFaultsAreNamedBeforeAnythingIsAllocated() {
        const auto errorIn = [](const std::string& header) {
            return errorOf([&] { parseNpy(npyFile(header, "00")); });
        };
        VERIFY_CONTAINS(errorIn("{'descr': '<c16', 'fortran_order': False, 'shape': (1,)}"), "complex");
        VERIFY_CONTAINS(errorIn("{'descr': '<f16', 'fortran_order': False, 'shape': (1,)}"), "not a real number");
        VERIFY_CONTAINS(errorIn("{'descr': '<f8', 'fortran_order': False, 'shape': (999999999, 999999999)}"),
                        "cut short");
        VERIFY_CONTAINS(errorIn("{'descr': '<f8', 'fortran_order': False}"), "no 'shape'");
    }

    void tiffsOfEveryKindKeepTheirValues() {
        checkTiff<std::uint8_t>(SAMPLEFORMAT_UINT, COMPRESSION_PACKBITS, false, "w", 100);
        checkTiff<std::uint16_t>(SAMPLEFORMAT_UINT, COMPRESSION_LZW, false, "wb", 60'000);
        checkTiff<std::int16_t>(SAMPLEFORMAT_INT, COMPRESSION_NONE, true, "w", -500);
        checkTiff<std::int32_t>(SAMPLEFORMAT_INT, COMPRESSION_ADOBE_DEFLATE, true, "wb", -1e9);
        checkTiff<float>(SAMPLEFORMAT_IEEEFP, COMPRESSION_ADOBE_DEFLATE, false, "w8", 0.25);
    }

    void aTiffStackIsReadByTheSlice() {
        const ArrayFile stack(scratch_.write("stack.tif", encodeTiff({sample, sample})));
        QVERIFY(stack.readSlice("", 1) == Array({{2, 3}, {4, 5, -6, 4, 5, -6}}));
    }

    void matStructsOfAnyTypeAreReadInBothVersions() {
        for (const mat_ft version : {MAT_FT_MAT5, MAT_FT_MAT73}) {
            std::array<std::size_t, 2> one{1, 1};
            std::array<std::size_t, 2> shape{2, 3};
            std::array<std::int16_t, 6> columnMajor{1, 4, 2, 5, 3, -6};
#if MATIO_VERSION >= 1530
            std::array<const char*, 2> fields{"sino", nullptr};
            matvar_t* outer = Mat_VarCreateStruct2("scan", 2, one.data(), fields.data());
#else
            std::array<const char*, 1> fields{"sino"};
            matvar_t* outer = Mat_VarCreateStruct("scan", 2, one.data(), fields.data(), 1);
#endif
            Mat_VarSetStructFieldByName(
                outer, "sino", 0,
                Mat_VarCreate(nullptr, MAT_C_INT16, MAT_T_INT16, 2, shape.data(), columnMajor.data(), 0));
            mat_t* file = Mat_CreateVer(scratch_.path("a.mat").c_str(), nullptr, version);
            Mat_VarWrite(file, outer, MAT_COMPRESSION_ZLIB);
            Mat_VarFree(outer);
            Mat_Close(file);
            const ArrayFile read(scratch_.path("a.mat"));
            QCOMPARE(read.choose("", 2, 2), "scan.sino");
            QVERIFY(read.read(read.choose("sino", 2, 2)) == sample);
        }
    }

    void aBitmapIsReadFromTheTop() {
        const std::string bitmap =
            QByteArray::fromHex(
                "424d 3e000000 00000000 36000000 28000000 01000000 02000000 0100 1800 00000000 08000000"
                "00000000 00000000 00000000 00000000 00000000 ffffff00")
                .toStdString();
        QVERIFY(parsePicture(bitmap) == Array({{2, 1}, {1, 0}}));
        VERIFY_CONTAINS(errorOf([&] { parsePicture(bitmap.substr(0, 56)); }), "cut short");
    }

    void bitmapsWithMasksAndOldHeadersAreRead() {
        const auto read = [](const QByteArray& header, const char* rest) {
            return parsePicture(QByteArray::fromHex("424d 00000000 00000000" + header + rest).toStdString());
        };
        const QByteArray unused(40, '0');
        // Five, six and five bits, from the top down: white, and then green.
        QCOMPARE(read("42000000 28000000 01000000 feffffff 0100 1000 03000000" + unused,
                      "00f80000 e0070000 1f000000 ffff0000 e0070000")
                     .values,
                 (std::vector<double>{1, 149.0 / 255}));
        // A fourth byte counts as alpha only if one of them is above zero.
        const QByteArray fourBytes = "36000000 28000000 02000000 01000000 0100 2000 00000000" + unused;
        QCOMPARE(read(fourBytes, "ffffff00 ffffff00").values, (std::vector<double>{1, 1}));
        QCOMPARE(read(fourBytes, "ffffff00 ffffff33").values, (std::vector<double>{0, 0.2}));
        // OS/2's header, with four bits and two colours.
        const QByteArray os2 = "20000000 0c000000 0300 0100 0100 0400 ffffff 333333";
        QCOMPARE(read(os2, "1010").values, (std::vector<double>{0.2, 1, 0.2}));
        VERIFY_CONTAINS(errorOf([&] { read(os2, "1020"); }), "damaged");
        VERIFY_CONTAINS(
            errorOf([&] { read("36000000 28000000 02000000 01000000 0100 0800 01000000" + unused, "00"); }),
            "compressed");
    }

    void everyFormatRefusesAFileThatIsCutShortOrEmpty() {
        const Array large{{40, 50}, Random(1).normals(2000)};
        Hdf5File hdf5;
        hdf5.write("a", large);
        for (const auto& [name, bytes] : std::map<std::string, std::string>{{"a.npy", encodeNpy(large)},
                                                                            {"a.mat", encodeMat({{"a", large}})},
                                                                            {"a.tif", encodeTiff({large})},
                                                                            {"a.h5", hdf5.close()}}) {
            const auto read = [&, file = name](const std::string& contents) {
                const ArrayFile opened(scratch_.write(file, contents));
                return opened.read(opened.choose("", 2, 2));
            };
            QCOMPARE(read(bytes).shape, large.shape);
            for (const std::size_t kept : {std::size_t{0}, std::size_t{5}, std::size_t{130}, bytes.size() / 2}) {
                QVERIFY2(!errorOf([&, whole = bytes] { read(whole.substr(0, kept)); }).isEmpty(), name.c_str());
            }
        }
    }

    void anArrayPastTheLimitIsRefused() {
        VERIFY_CONTAINS(errorOf([] { Array::zeros({100'000, 100'000}); }), "past the limit of 2 GiB");
    }

    void everyWriterReportsALackOfRoomWhereverItComes() {
        const Array large{{40, 50}, Random(1).normals(2000)};
        const auto asHdf5 = [&] {
            Hdf5File file;
            file.write("a", large);
            return file.close();
        };
        for (const std::function<std::string()>& encode : std::initializer_list<std::function<std::string()>>{
                 [&] {
                     return encodeMat({{"a", large}, {"b", sample}});
                 },
                 [&] {
                     return encodeTiff({large, sample});
                 },
                 [&] { return encodeNpy(large); }, asHdf5}) {
            const std::string path = scratch_.write("kept", "old");
            const std::size_t size = encode().size();
            const std::size_t firstVariableOnly = std::min(size - 2, encodeMat({{"a", large}}).size());
            for (const std::size_t room :
                 {std::size_t{0}, std::size_t{128}, size / 2, firstVariableOnly, size - 1}) {
                VERIFY_CONTAINS(errorWithRoomFor(room, [&] { writeFile(path, encode()); }), "File too large");
                QCOMPARE(readBytes(path), "old");
            }
        }
    }

    void aWriteThatFailsLeavesTheOldFileWhole() {
        const std::string path = scratch_.write("kept.txt", "old");
        const QStringList before =
            QDir(QString::fromStdString(scratch_.path(""))).entryList(QDir::Files | QDir::Hidden);
        const QString error = errorWithRoomFor(100, [&] { writeFile(path, std::string(1000, 'x')); });
        VERIFY_CONTAINS(error, "cannot write " + path);
        QCOMPARE(readBytes(path), "old");
        QCOMPARE(QDir(QString::fromStdString(scratch_.path(""))).entryList(QDir::Files | QDir::Hidden), before);
    }
};

IPMSCOPE_SUITE(BinaryFormatsTest)

}  // namespace ipmscope::test

#include "binary_formats_test.moc"
