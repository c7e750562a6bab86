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
        const Finished read =
            shell(scratch_, "/usr/bin/python3 read.py two.tif && /usr/bin/python3 read.py volume.tif");
        QCOMPARE(read.err, "");
        QCOMPARE(read.out, "(2, 3, 3) 126.0 True 0.25 mm 2\n(3, 2, 3, 3) 126.0 True 0.1 nm 6\n");
        QCOMPARE(arrayAt(scratch_.path("two.tif")).values, images.values);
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
