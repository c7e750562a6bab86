#include <filesystem>

#include "core/io/stacks/volume_file.hpp"
#include "core/study/reports/comparison_tables.hpp"
#include "tests/support/array_files.hpp"
#include "tests/support/shell.hpp"

namespace ipmscope::test {

/// What other programs make of our files, and what we say of theirs.
class OtherProgramsTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

private slots:
    void tifffileReadsEveryPage() {
        const Array images = counting({2, 3, 3});
        scratch_.write("two.tif", encodeTiff({images.plane(0, 0), images.plane(0, 1)}, {0.25, "mm"}));
        writeVolume(scratch_.path("volume.tif"), {3, 2, 3, {1e-10, "m", 2e-10, 5}}, [](std::size_t) {
            return counting({2, 3, 3});
        });
        scratch_.write("read.py",
                       "import sys, tifffile\n"
                       "with tifffile.TiffFile(sys.argv[1]) as file:\n"
                       "    array, (above, below) = file.asarray(), file.pages[0].tags['XResolution'].value\n"
                       "    print(array.shape, array.ravel()[-9:].sum(), file.series[0].dataoffset is not None,\n"
                       "          round(below / above, 6), file.imagej_metadata['unit'], len(file.pages))\n");
        const Finished read = shell(scratch_, "python read.py two.tif && python read.py volume.tif");
        QCOMPARE(read.err, "");
        QCOMPARE(read.out, "(2, 3, 3) 126.0 True 0.25 mm 2\n(3, 2, 3, 3) 126.0 True 0.1 nm 6\n");
        QCOMPARE(arrayAt(scratch_.path("two.tif")).values, images.values);
    }

    void picturesAreReadAsPillowReadsThem() {
        scratch_.write("make.py", R"(
import numpy as np
from PIL import Image
colours = Image.fromarray(np.random.default_rng(1).integers(0, 256, (6, 11, 4), dtype=np.uint8))
def save(image, name, **options):
    image.save(name, **options)
    r, g, b, a = np.moveaxis(np.asarray(Image.open(name).convert("RGBA"), dtype=float), 2, 0)
    np.save(name + ".npy", (0.299 * r + 0.587 * g + 0.114 * b) * a / 255**2)
    print(name)
for mode in "1", "L", "P", "RGB":
    for ending in "png", "bmp":
        save(colours.convert("RGB").convert(mode), f"{mode}.{ending}")
for mode in "LA", "RGBA":
    save(colours.convert(mode), f"{mode}.png")
save(colours.convert("RGB").quantize(4), "two_bits.png", bits=2, transparency=1)
save(colours.convert("L"), "keyed.png", transparency=colours.convert("L").getpixel((0, 0)))
)");
        const Finished made = shell(scratch_, "python make.py");
        const QStringList names = made.out.split('\n', Qt::SkipEmptyParts);
        QVERIFY2(names.size() == 12, qPrintable(made.err));
        for (const QString& name : names) {
            const Array read = arrayAt(scratch_.path(name.toStdString()));
            const Array expected = arrayAt(scratch_.path(name.toStdString() + ".npy"));
            QCOMPARE(read.shape, expected.shape);
            for (std::size_t i = 0; i < read.values.size(); ++i)
                QVERIFY2(
                    std::abs(read.values[i] - expected.values[i]) < 1.5 / 255,
                    qPrintable(QString("%1 has %2 for %3").arg(name).arg(read.values[i]).arg(expected.values[i])));
        }
    }

    void theLatexComparisonCompiles() {
        QString letters;
        for (char16_t code = 0x20; code < 0x3D0; ++code) letters += QChar(code);
        std::vector<ComparisonRow> rows(2);
        rows[0].name = "λ 0.5, σ² ≤ 10⁻³, Müller, 試";
        rows[1].name = "second";
        rows[1].warnings = {letters.toStdString() + "‖x₁‖ − ∞ ± “so” … €\xFF"};
        const std::string table = comparisonLatex(rows);
        VERIFY_CONTAINS(table, R"($\lambda$ 0.5, $\sigma$$^2$ $\leq$ 10$^-$$^3$, Müller, {[}U+8A66] &)");
        NEED_PROGRAM("pdflatex");
        scratch_.write("table.tex", "\\documentclass{article}\\begin{document}\n" + table + "\\end{document}\n");
        const Finished made =
            shell(scratch_, "TEXMFVAR=$PWD pdflatex -interaction=nonstopmode -halt-on-error table.tex");
        QVERIFY2(made.status == 0, qPrintable(made.out.right(1000) + made.err));
    }

    void formatsThatAreNotReadAreNamed() {
        const std::string container = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1" + std::string(504, '\0');
        const std::string dicom = std::string(128, '\0') + "DICM" + std::string(200, '\0');
        std::string partNames;
        for (const char letter : std::string("Root EntryImageInfo")) partNames += {letter, '\0'};
        std::filesystem::create_directory(scratch_.path("series"));
        for (const auto& [name, bytes, format] : std::vector<std::array<std::string, 3>>{
                 {"scan.TXRM", container, "Zeiss"},
                 {"renamed", container + partNames, "Zeiss"},
                 {"part.xtekct", "[XTekCT]\r\nName=part\r\n", "Nikon"},
                 {"helix.txt", "\xEF\xBB\xBF[XTekHelix]\nName=part\n", "Nikon"},
                 {"series/IM0001", dicom, "DICOM"},
                 {"frame.edf", "{\nHeaderID = EH:000001:000000:000000 ;\n}\n", "EDF"}}) {
            scratch_.write(name, bytes);
            for (const char* command : {"ipmscope-cli solve ", "ipmscope-cli solve scan --sinogram "}) {
                const Finished refused = shell(scratch_, command + QString::fromStdString(name));
                QCOMPARE(refused.status, 2);
                VERIFY_CONTAINS(refused.err, format);
                VERIFY_CONTAINS(refused.err, "TIFF");
            }
        }
        VERIFY_CONTAINS(shell(scratch_, "ipmscope-cli solve scan --sinogram series").err, "DICOM");
        VERIFY_CONTAINS(errorAt(scratch_.write("old.xls", container)), "Excel");
    }
};

IPMSCOPE_SUITE(OtherProgramsTest)

}  // namespace ipmscope::test

#include "other_programs_test.moc"
