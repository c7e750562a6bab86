#include <tiffio.h>

#include "tests/support/array_files.hpp"

namespace ipmscope::test {

class TiffFormatsTest : public QObject {
    Q_OBJECT

    /// 16-bit numbers; with three axes, the first is the planes of red, green and blue.
    struct Page {
        Array pixels;
        std::string description{};
        std::uint32_t kind = 0;
        /// Rows that are written after the page's own, and that its directory leaves out.
        std::uint32_t unlistedRows = 0;
    };

    static inline const Array stack = counting({6, 4, 5});

    static void writePage(TIFF* file, const Page& page) {
        const std::vector<std::size_t>& shape = page.pixels.shape;
        const int planes = shape.size() == 3 ? 3 : 1;
        const auto height = static_cast<std::uint32_t>(shape[shape.size() - 2]) - page.unlistedRows;
        TIFFSetField(file, TIFFTAG_IMAGEWIDTH, static_cast<std::uint32_t>(shape.back()));
        TIFFSetField(file, TIFFTAG_IMAGELENGTH, height);
        TIFFSetField(file, TIFFTAG_ROWSPERSTRIP, height);
        TIFFSetField(file, TIFFTAG_BITSPERSAMPLE, 16);
        TIFFSetField(file, TIFFTAG_SAMPLESPERPIXEL, planes);
        TIFFSetField(file, TIFFTAG_PLANARCONFIG, planes > 1 ? PLANARCONFIG_SEPARATE : PLANARCONFIG_CONTIG);
        TIFFSetField(file, TIFFTAG_PHOTOMETRIC, planes > 1 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
        TIFFSetField(file, TIFFTAG_SUBFILETYPE, page.kind);
        if (!page.description.empty()) TIFFSetField(file, TIFFTAG_IMAGEDESCRIPTION, page.description.c_str());
        // The directory goes before the pixels, as ImageJ has it.
        TIFFCheckpointDirectory(file);
        std::vector<std::uint16_t> values(page.pixels.values.begin(), page.pixels.values.end());
        const std::size_t size = values.size() / static_cast<std::size_t>(planes);
        for (std::uint32_t plane = 0; plane * size < values.size(); ++plane)
            TIFFWriteEncodedStrip(file, plane, &values[plane * size], static_cast<tmsize_t>(2 * size));
        TIFFWriteDirectory(file);
    }

    std::string write(const std::vector<Page>& pages, const char* mode = "w") const {
        TIFF* file = TIFFOpen(scratch_.path("a.tif").c_str(), mode);
        for (const Page& page : pages) writePage(file, page);
        TIFFClose(file);
        return scratch_.path("a.tif");
    }

    static std::vector<Page> pagesOf(const Array& array, const std::string& description = {}) {
        std::vector<Page> pages;
        for (std::size_t k = 0; k < array.shape[0]; ++k)
            pages.push_back({array.plane(0, k), k == 0 ? description : ""});
        return pages;
    }

    Scratch scratch_;

private slots:
    void aStackWithOneDirectoryIsReadInEitherByteOrder() {
        for (const char* description :
             {"ImageJ=1.54\nimages=6\nchannels=6\n", R"({"shape": [6, 4, 5], "truncated": true})"}) {
            for (const char* mode : {"wl", "wb"}) {
                const std::string path = write({{{{24, 5}, stack.values}, description, 0, 20}}, mode);
                QVERIFY(arrayAt(path) == stack);
                QVERIFY(ArrayFile(path).readSlice("", 2) == stack.plane(1, 2));
                const std::string bytes = readBytes(path);
                VERIFY_CONTAINS(errorAt(scratch_.write("cut.tif", bytes.substr(0, bytes.size() - 50))),
                                "holds 4 of the 6 pages");
            }
        }
    }

    void imageJsCalibrationGivesSignedValues() {
        const std::string path =
            write({{{{2, 2}, {32768, 32767, 0, 65535}}, "ImageJ=1.54\ncf=0\nc0=-32768.0\nc1=1.0\n"}});
        QCOMPARE(arrayAt(path).values, std::vector<double>({0, -1, -32768, 32767}));
        VERIFY_CONTAINS(noticesAt(path), "calibration");
        VERIFY_CONTAINS(errorAt(write({{counting({2, 2}), "ImageJ=1.54\ncf=5\n"}})), "not a straight line");
    }

    void aHyperstackIsRefused() {
        for (const char* description :
             {"ImageJ=1.54\nimages=6\nchannels=2\nslices=3\n", R"({"shape": [3, 2, 4, 5]})",
              R"(<OME><Pixels SizeC="2" SizeT="3" SizeZ="1"/></OME>)"}) {
            VERIFY_CONTAINS(errorAt(write(pagesOf(stack, description))), "channels");
        }
        QVERIFY(arrayAt(write(pagesOf(stack, "ImageJ=1.54\nimages=6\nframes=6\n"))) == stack);
    }

    void aThumbnailIsLeftOutWhereverItIs() {
        for (const std::uint32_t kind : {0, FILETYPE_REDUCEDIMAGE}) {
            for (const std::ptrdiff_t place : {0, 6}) {
                std::vector<Page> pages = pagesOf(stack);
                pages.insert(pages.begin() + place, {counting({2, 2}), "", kind});
                QVERIFY(arrayAt(write(pages)) == stack);
                VERIFY_CONTAINS(noticesAt(write(pages)), "Thumbnails are left out");
            }
        }
        VERIFY_CONTAINS(errorAt(write({{counting({4, 5})}, {counting({3, 5})}})), "page 2 is 3 × 5");
    }

    void planarColoursAreAveraged() {
        const Array colours = counting({3, 4, 5});
        QVERIFY(arrayAt(write({{colours}})) == colours.plane(0, 1));
    }

    void aStackThatIsCutAnywhereIsRefused() {
        const std::string bytes = readBytes(write(pagesOf(stack)));
        for (std::size_t kept = 8; kept < bytes.size(); kept += 3)
            VERIFY_CONTAINS(errorAt(scratch_.write("cut.tif", bytes.substr(0, kept))), "cut short");
    }

    void thousandsOfPagesKeepTheirOrder() {
        const Array tall = counting({4000, 2, 3});
        QVERIFY(ArrayFile(write(pagesOf(tall))).readSlice("", 1) == tall.plane(1, 1));
    }
};

IPMSCOPE_SUITE(TiffFormatsTest)

}  // namespace ipmscope::test

#include "tiff_formats_test.moc"
