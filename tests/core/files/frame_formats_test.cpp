#include <png.h>

#include <bit>
#include <filesystem>
#include <numeric>

#include "core/io/array_file.hpp"
#include "core/io/mrc.hpp"
#include "core/io/tiff/tiff.hpp"
#include "core/problems/tomography/import/scan_import.hpp"
#include "core/study/requests/request.hpp"
#include "core/support/text.hpp"
#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// MRC stacks, and folders of frames.
class FrameFormatsTest : public QObject {
    Q_OBJECT

    /// An MRC file of 4 sections, 2 rows and 3 columns, put together from the format's table.
    struct Mrc {
        Mrc(int mode, bool bigEndian) : isBig(bigEndian) {
            for (const auto& [at, value] :
                 {std::pair(0U, 3), {4U, 2}, {8U, 4}, {12U, mode}, {28U, 3}, {32U, 2}, {92U, 40}})
                set(at, static_cast<std::uint32_t>(value));
            set(40, std::bit_cast<std::uint32_t>(3 * 1.35F));
            bytes.replace(208, 6, isBig ? "MAP \x11\x11" : "MAP DD");
        }

        std::string encoded(std::uint32_t value, std::size_t size) const {
            std::string little;
            for (std::size_t k = 0; k < size; ++k) little += static_cast<char>(value >> (8 * k));
            return isBig ? std::string(little.rbegin(), little.rend()) : little;
        }

        void set(std::size_t at, std::uint32_t value) { bytes.replace(at, 4, encoded(value, 4)); }

        /// The stored numbers count up from `first`.
        std::string counting(std::uint32_t first, std::size_t size) const {
            std::string whole = bytes;
            for (std::uint32_t k = 0; k < 24; ++k) whole += encoded(first + k, size);
            return whole;
        }

        bool isBig;
        std::string bytes = std::string(1024, '\0') + std::string(40, 'x');
    };

    double lastValueOf(const std::string& bytes, const std::string& name = "stack.mrc") const {
        return ArrayFile(scratch_.write(name, bytes)).readSlice("", 1).values.back();
    }

    /// 9 × 5 pixels, each `first` plus ten times its row plus its column; colours lie around that.
    void writePng(const std::string& name, std::size_t first, int bits, bool isFancy = false) const {
        std::filesystem::create_directories(std::filesystem::path(scratch_.path(name)).parent_path());
        std::vector<std::vector<png_byte>> rows(9);
        std::vector<png_bytep> starts;
        for (std::size_t i = 0; i < rows.size(); ++i) {
            for (std::size_t j = 0; j < 5; ++j) {
                const std::size_t grey = first + 10 * i + j;
                for (const std::size_t sample :
                     isFancy ? std::vector{grey - 1, grey, grey + 1, j} : std::vector{grey}) {
                    if (bits == 16) rows[i].push_back(static_cast<png_byte>(sample / 256));
                    rows[i].push_back(static_cast<png_byte>(sample % 256));
                }
            }
            starts.push_back(rows[i].data());
        }
        std::FILE* file = std::fopen(scratch_.path(name).c_str(), "wb");
        png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
        png_infop info = png_create_info_struct(png);
        png_init_io(png, file);
        png_set_IHDR(png, info, 5, 9, bits, isFancy ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_GRAY,
                     isFancy ? PNG_INTERLACE_ADAM7 : PNG_INTERLACE_NONE, 0, 0);
        png_set_gAMA(png, info, 0.45);
        png_set_rows(png, info, starts.data());
        png_write_png(png, info, PNG_TRANSFORM_IDENTITY, nullptr);
        png_destroy_write_struct(&png, &info);
        std::fclose(file);
    }

    /// The place in `names` of each view's frame, and then the notices.
    QString orderOf(const std::vector<std::string>& names, const std::string& angles = {}) const {
        std::filesystem::remove_all(scratch_.path("named"));
        std::filesystem::create_directory(scratch_.path("named"));
        for (std::size_t k = 0; k < names.size(); ++k)
            scratch_.write("named/" + names[k] + ".tif",
                           encodeTiff({{{2, 2}, std::vector(4, static_cast<double>(k))}}));
        Options options{{"sinogram", scratch_.path("named")}};
        if (!angles.empty()) options.set("angle-file", scratch_.write("angles.txt", angles));
        const Dataset scan = importScan(options);
        std::string order;
        for (std::size_t k = 0; k < names.size(); ++k) order += exactText(scan.array("sinogram1").values[2 * k]);
        return asText(order + " " + join(scan.lines("notices"), " ")).remove("named: ");
    }

    Scratch scratch_;

private slots:
    void mrcIsReadInEveryModeAndByteOrder() {
        for (const bool isBig : {false, true}) {
            QCOMPARE(lastValueOf(Mrc(1, isBig).counting(0xFF00, 2)), -256.0 + 23);
            QCOMPARE(lastValueOf(Mrc(6, isBig).counting(0xFF00, 2)), 65280.0 + 23);
            QCOMPARE(lastValueOf(Mrc(2, isBig).counting(0x4B000000, 4)), 8388608.0 + 23);
            QCOMPARE(lastValueOf(Mrc(12, isBig).counting(0x6400, 2), "any.name"), 1024.0 + 23);
            Mrc old(6, isBig);
            old.set(208, 0);
            old.set(212, 0);
            QCOMPARE(lastValueOf(old.counting(300, 2), "old.st"), 323.0);
        }
        writeOutput(scratch_.path("packed.mrc.gz"), Mrc(6, false).counting(0, 2));
        QCOMPARE(ArrayFile(scratch_.path("packed.mrc.gz")).readSlice("", 1).values,
                 (std::vector<double>{3, 4, 5, 9, 10, 11, 15, 16, 17, 21, 22, 23}));
    }

    void mrcBytesHaveASignWhereTheHeaderSaysSo() {
        Mrc file(0, false);
        QCOMPARE(lastValueOf(file.counting(200, 1)), 223.0);
        VERIFY_CONTAINS(ArrayFile(scratch_.path("stack.mrc")).notices("", true).at(0), "sign");
        file.set(108, 20140);
        QCOMPARE(lastValueOf(file.counting(200, 1)), -33.0);
        file.set(152, 1146047817);
        QCOMPARE(lastValueOf(file.counting(200, 1)), 223.0);
        file.set(156, 1);
        QCOMPARE(lastValueOf(file.counting(200, 1)), -33.0);
    }

    void aFaultyMrcIsRefused() {
        const auto errorWith = [&](const std::string& bytes) { return errorOf([&] { lastValueOf(bytes); }); };
        VERIFY_CONTAINS(errorWith(Mrc(2, false).counting(0, 3)), "cut short");
        VERIFY_CONTAINS(errorWith(Mrc(2, false).bytes.substr(0, 500)), "header");
        VERIFY_CONTAINS(errorWith(Mrc(4, false).counting(0, 4)), "complex");
        VERIFY_CONTAINS(errorWith(Mrc(101, true).counting(0, 4)), "mode 101");
        Mrc vast(2, false);
        for (const std::size_t at : {0U, 4U, 8U}) vast.set(at, 2'000'000'000);
        VERIFY_CONTAINS(errorWith(vast.counting(0, 4)), "cut short");
    }

    void aTiltSeriesFindsItsAnglesAndItsPixelSize() {
        const std::string bytes = Mrc(6, false).counting(0, 2);
        scratch_.write("cell.rawtlt", " -60.00\r\n -20.00\r\n  20.00\r\n  60.00\r\n");
        scratch_.write("cell.tlt", "-59.5\n-20\n20\n60\n\n");
        for (const auto& [name, first] :
             {std::pair("cell.st", -60.0), {"cell.ali", -59.5}, {"cell_ali.mrc", -59.5}}) {
            const Setup setup = prepare(requestFor(scratch_.write(name, bytes)).with({{"level", 16}})).setup;
            QCOMPARE(setup.data->array("angles").values.front(), first);
            QCOMPARE(setup.inForce.real("bin-size"), 1.35);
            QCOMPARE(setup.description.lengthUnit, "Å");
        }
        scratch_.write("cell.rawtlt", "-60\n0\n60\n");
        const Options stack{{"sinogram", scratch_.path("cell.st")}};
        VERIFY_CONTAINS(errorOf([&] { importScan(stack); }), "4 frames, but cell.rawtlt has 3 angles");
        QVERIFY(!importScan({{"sinogram", scratch_.path("cell.st")}, {"angle-range", "0:180"}}).has("angles"));
    }

    void pngFramesKeepTheirCounts() {
        for (const auto& [bits, isFancy] : {std::pair(8, false), {16, false}, {8, true}, {16, true}}) {
            const std::size_t base = bits == 8 ? 20 : 40'000;
            for (const std::size_t view : {1U, 2U, 10U})
                writePng("png/v" + std::to_string(view) + ".png", base + view, bits, isFancy);
            writePng("flat.png", base + 100, bits, isFancy);
            Options options{
                {"sinogram", scratch_.path("png")}, {"flat-field", scratch_.path("flat.png")}, {"slice", 3}};
            const Dataset byRow = importScan(options);
            QCOMPARE(byRow.array("sinogram1").values.back(), static_cast<double>(base + 10 + 34));
            QCOMPARE(byRow.array("white1").values.front(), static_cast<double>(base + 100 + 30));
            options.set("axes", "angles,bins,slices");
            QCOMPARE(importScan(options).array("sinogram1").values.back(), static_cast<double>(base + 10 + 83));
        }
        const Options folder{{"sinogram", scratch_.path("png")}};
        writePng("png/v2.png", 20, 8);
        VERIFY_CONTAINS(errorOf([&] { importScan(folder); }), "v2.png: it has 8 bits, but v1.png has 16");
        scratch_.write("png/v2.png", readBytes(scratch_.path("png/v1.png")).substr(0, 90));
        VERIFY_CONTAINS(errorOf([&] { importScan(folder); }), "v2.png: this is not a PNG file, or it is cut short");
        for (const char* name : {"png/t1.tif", "png/t2.tif"})
            scratch_.write(name, encodeTiff({Array::zeros({2, 7})}));
        QCOMPARE(importScan(folder).array("sinogram1").shape, (std::vector<std::size_t>{2, 7}));
    }

    void namesWithAnglesAreMatchedToTheirList() {
        const std::string list = "0\n111.24610\n42.4922\n-26.2617\n84.9844\n";
        const std::vector<std::string> angleFirst{"p_0.00_0", "p_111.25_1", "p_42.49_2", "p_-26.26_3", "p_84.98_4"};
        VERIFY_CONTAINS(orderOf(angleFirst, list), "01234 The order of the frames is that of the angle list");
        QCOMPARE(orderOf({"p_0_0", "p_1_111", "p_2_42", "p_3_-26", "p_4_85"}, list), "01234 ");
        VERIFY_CONTAINS(orderOf({"p_+0.0", "p_+111.2", "p_+42.5", "p_-26.3", "p_+85.0"}, list), "01234 The order");
        VERIFY_CONTAINS(orderOf(angleFirst, "0\n1.9416\n0.7416\n-0.4584\n1.4833\n"), "01234 The order");
        const std::string sorted = "-26.26\n0\n42.49\n84.98\n111.25\n";
        QCOMPARE(orderOf(angleFirst, sorted), "30241 ");
        VERIFY_CONTAINS(orderOf({"p_0_0", "p_1_111", "p_2_42", "p_3_-26", "p_4_85"}, sorted), "30241 The order");
        VERIFY_CONTAINS(orderOf({"p_0_0", "p_90_1", "p_0_2", "p_45_3"}, "0\n90\n0\n45\n"), "0123 The order");
    }

    void anOrderThatIsNotPlainIsTold() {
        const std::vector<std::string> names{"p_0.0_0", "p_111.2_1", "p_42.5_2", "p_153.7_3"};
        VERIFY_CONTAINS(orderOf(names, "5\n50\n100\n170\n"),
                        "0123 The number 111.2 in p_111.2_1.tif may be an angle");
        VERIFY_CONTAINS(orderOf(names), "0213 The frames are taken in the order of the number 111.2");
        VERIFY_CONTAINS(orderOf({"p_0_0.0", "p_1_111.2", "p_2_42.5", "p_3_153.7"}), "0213 The order");
        VERIFY_CONTAINS(orderOf({"t235958_1", "t235959_2", "t000004_3"}), "012 The frames are taken in the order");
        VERIFY_CONTAINS(orderOf({"v0", "v1", "v2"}, "2\n0\n1\n"),
                        "012 The number 1 in v1.tif is taken as a running");
        VERIFY_CONTAINS(orderOf({"v01", "v1", "v2"}), "v01.tif and v1.tif have the same number");
        QCOMPARE(orderOf({"v_1_0.98", "v_2_0.91", "v_3_0.95"}, "0\n60\n120\n"), "012 ");
        QCOMPARE(orderOf({"s1_1", "s1_2", "s2_1", "s2_2"}), "0123 ");
    }
};

IPMSCOPE_SUITE(FrameFormatsTest)

}  // namespace ipmscope::test

#include "frame_formats_test.moc"
