#include "core/io/tiff/tiff.hpp"
#include "core/problems/tomography/import/scan_files.hpp"
#include "core/problems/tomography/import/scan_import.hpp"
#include "tests/support/array_files.hpp"
#include "tests/support/hdf5_writer.hpp"

namespace ipmscope::test {

/// The frames are 6 × 3 × 4 and count from 1, so row r of frame f begins with 12f + 4r + 1.
class NexusTest : public QObject {
    Q_OBJECT

    using Numbers = std::vector<double>;

    static inline const Array frames = counting({6, 3, 4});
    static inline const Numbers usualKeys{2, 1, 0, 0, 0, 0};

    static void writeEntry(const Hdf5Writer& file, const std::string& entry, const Numbers& keys = usualKeys,
                           double step = 10, const Array& data = frames) {
        file.write(entry + "/instrument/detector/data", data);
        file.write(entry + "/instrument/detector/image_key", Array::list(keys));
        file.write(entry + "/instrument/detector/x_pixel_size", Array::scalar(step));
        file.write(entry + "/sample/rotation_angle",
                   Array::list({0, step, 2 * step, 3 * step, 4 * step, 5 * step}));
    }

    static void writeHalfTurn(const Hdf5Writer& file, const std::string& name, const Numbers& axis) {
        const std::string turn = "entry/instrument/detector/transformations/" + name;
        file.write(turn, Array::scalar(180));
        file.label(turn, "transformation_type", "rotation");
        file.label(turn, "units", "degree");
        file.label(turn, "vector", axis);
    }

    /// With the last two axes exchanged.
    static Array withBinsFirst(const Array& stack) {
        Array turned{{stack.shape[0], stack.shape[2], stack.shape[1]}, {}};
        for (std::size_t k = 0; k < stack.shape[0]; ++k)
            std::ranges::copy(stack.plane(0, k).transposed().values, std::back_inserter(turned.values));
        return turned;
    }

    Dataset imported(const std::string& name = {}, Options more = {}) const {
        more.set("sinogram", path_ + name);
        return importScan(more);
    }

    static std::string said(const Dataset& scan) { return join(scan.lines("notices"), " "); }

    Scratch scratch_;
    std::string path_ = scratch_.path("scan.nx");

private slots:
    void theEntryThatIsNamedGivesItsOwnKeysAnglesAndPixelSize() {
        for (const std::string stem : {"entry000", "entry/tomo", "scan/part"}) {
            {
                const Hdf5Writer file(path_);
                writeEntry(file, stem + "0");
                writeEntry(file, stem + "1", {0, 0, 0, 1, 1, 2}, 7);
                file.link(stem + "1/data/data", "/" + stem + "1/instrument/detector/data");
                file.link("shortcut", "/" + stem + "1/instrument/detector/data");
            }
            for (const std::string& name :
                 {stem + "1/instrument/detector/data", stem + "1/data/data", std::string("shortcut")}) {
                const Dataset scan = imported(":" + name);
                QCOMPARE(scan.array("angles").values, (Numbers{0, 7, 14}));
                QCOMPARE(scan.array("dark1").values, (Numbers{65, 66, 67, 68}));
                QCOMPARE(scan.number("bin-size"), 7.0);
            }
            VERIFY_CONTAINS(errorOf([&] { imported(); }), "several scans");
        }
    }

    void anEntryBorrowsNothingFromAnother() {
        {
            const Hdf5Writer file(path_);
            writeEntry(file, "entry0");
            file.write("entry1/instrument/detector/data", frames);
            file.write("entry2/instrument/detector/data", frames);
            file.write("entry2/instrument/detector/image_key", Array::list(usualKeys));
        }
        QCOMPARE(imported(":entry1/instrument/detector/data").array("sinogram1").shape.front(), 6);
        QVERIFY(!imported(":entry2/instrument/detector/data").has("angles"));
    }

    void thePixelSizeAtTheSampleWins() {
        {
            const Hdf5Writer file(path_);
            writeEntry(file, "entry");
            file.write("entry/sample/x_pixel_size", Array::scalar(0.65));
            file.label("entry/sample/x_pixel_size", "units", "um");
        }
        QCOMPARE(imported().number("bin-size"), 0.65);
        QCOMPARE(imported().lines("length-unit").at(0), "um");
    }

    void scalingFactorsAndOffsetsAreApplied() {
        for (const std::string stem : {"entry/data/data_", "entry/data/"}) {
            {
                const Hdf5Writer file(path_);
                writeEntry(file, "entry");
                file.link("entry/data/data", "/entry/instrument/detector/data");
                file.write(stem + "scaling_factor", Array::scalar(0.5));
                file.write(stem + "offset", Array::scalar(-1));
                file.write("entry/sample/rotation_angle_scaling_factor", Array::scalar(2));
            }
            QCOMPARE(imported().array("dark1").values, (Numbers{2, 2.5, 3, 3.5}));
            QCOMPARE(imported().array("angles").values, (Numbers{40, 60, 80, 100}));
            VERIFY_CONTAINS(said(imported()), "(the stored one + -1) × 0.5");
        }
    }

    void scalingMayDifferByFrameOrBeAnAttribute() {
        {
            const Hdf5Writer file(path_);
            for (const char* name : {"a", "b", "c", "d"}) file.write(name, counting({2, 3}));
            file.write("a_scaling_factor", Array::list({1, 10}));
            file.label("b", "scale_factor", Numbers{2});
            file.label("b", "add_offset", Numbers{1});
            file.write("c_offset", Array::scalar(3.5));
            file.write("d_scaling_factor", counting({2, 3}));
        }
        QCOMPARE(arrayAt(path_ + ":a").values, (Numbers{1, 2, 3, 40, 50, 60}));
        QCOMPARE(arrayAt(path_ + ":b").values, (Numbers{3, 5, 7, 9, 11, 13}));
        QCOMPARE(arrayAt(path_ + ":c").values, (Numbers{1, 2, 3, 4, 5, 6}));
        VERIFY_CONTAINS(errorAt(path_ + ":d"), "'d_scaling_factor' is 2 × 3");
    }

    void flipsAreUndoneInEachConvention() {
        const Numbers mirrored{4, 3, 2, 1};
        const Numbers upsideDown{9, 10, 11, 12};
        const std::vector<std::tuple<std::string, Numbers, std::string, Numbers>> cases{
            {"x_flipped", {}, "", mirrored},       {"y_flipped", {}, "", upsideDown},
            {"rz", {0, 0, 1}, "", mirrored},       {"ry", {0, 1, 0}, "", upsideDown},
            {"ry", {0, 1, 0}, "McStas", mirrored}, {"rx", {1, 0, 0}, "McStas", upsideDown},
            {"yaw", {0, -1, 0}, "", mirrored},     {"roll", {0, 0, 1}, "", {12, 11, 10, 9}}};
        for (const auto& [name, axis, system, dark] : cases) {
            {
                const Hdf5Writer file(path_);
                writeEntry(file, "entry");
                if (axis.empty()) file.write("entry/instrument/detector/" + name, Array::scalar(1));
                if (!axis.empty()) writeHalfTurn(file, name, axis);
                if (!system.empty()) file.label("entry", "NeXus_Coordinate_System", system);
            }
            const Dataset scan = imported("", {{"slice", 0}});
            QCOMPARE(scan.array("dark1").values, dark);
            QCOMPARE(scan.array("sinogram1").values.front(), 24 + dark.front());
            VERIFY_CONTAINS(said(scan), "flipped");
            // A field from another file comes from the same detector.
            const std::string frame = scratch_.write("dark.tif", encodeTiff({frames.plane(0, 0)}));
            QCOMPARE(imported("", {{"slice", 0}, {"dark-field", frame}}).array("dark1").values, dark);
        }
    }

    void aVolumeReadsAnUpturnedDetectorInOrder() {
        {
            const Hdf5Writer file(path_);
            writeEntry(file, "entry", usualKeys, 10, counting({6, 40, 2}));
            file.write("entry/instrument/detector/y_flipped", Array::scalar(1));
        }
        ScanFiles files;
        for (int slice = 0; slice < 40; ++slice) {
            QCOMPARE(importSlice(files, {{"sinogram", path_}, {"slice", slice}}).array("dark1").values.front(),
                     79.0 - 2 * slice);
            files.readAheadTo(40);
        }
    }

    void axesKeepTheKeysAndTheAngles() {
        writeEntry(Hdf5Writer(path_), "entry");
        const Dataset usual = imported();
        for (const auto& [axes, data] : {std::pair("angles,bins,slices", withBinsFirst(frames)),
                                         {"bins,slices,angles", frames.transposed()}}) {
            writeEntry(Hdf5Writer(path_), "entry", usualKeys, 10, data);
            QVERIFY(carriesScanGeometry(path_));
            const Dataset scan = imported("", {{"axes", axes}});
            for (const char* name : {"sinogram1", "white1", "dark1", "angles"})
                QCOMPARE(scan.array(name).values, usual.array(name).values);
        }
        VERIFY_CONTAINS(errorOf([&] { imported(); }), "image_key fits the last axis");
    }

    void axesOverruleDataExchange() {
        {
            const Hdf5Writer file(path_);
            file.write("exchange/data", withBinsFirst(counting({5, 4, 4})));
            file.write("exchange/data_white", withBinsFirst(counting({1, 4, 4})));
            for (const char* name : {"exchange/data", "exchange/data_white"}) file.label(name, "axes", "theta:y:x");
        }
        const Dataset scan = imported("", {{"axes", "angles,bins,slices"}, {"slice", 2}});
        QCOMPARE(scan.array("sinogram1").values, counting({5, 4, 4}).plane(1, 2).values);
        QCOMPARE(scan.array("white1").values, (Numbers{9, 10, 11, 12}));
    }

    void fieldsFromAnotherFileFollowItsKeys() {
        writeEntry(Hdf5Writer(path_), "entry", Numbers(6));
        const std::string fields = scratch_.path("fields.nx");
        writeEntry(Hdf5Writer(fields), "entry", {2, 1, 0, 3, 0, 1});
        for (const std::string& address : {fields, fields + ":entry/instrument/detector/data"}) {
            const Dataset scan = imported("", {{"flat-field", address}, {"dark-field", address}});
            QCOMPARE(scan.array("white1").values, (Numbers{41, 42, 43, 44}));
            QCOMPARE(scan.array("dark1").values, (Numbers{5, 6, 7, 8}));
        }
        writeEntry(Hdf5Writer(fields), "entry", Numbers(6, 1));
        VERIFY_CONTAINS(errorOf([&] { imported("", {{"dark-field", fields}}); }), "marks no frame as a dark");
        VERIFY_CONTAINS(said(imported("", {{"flat-field", path_}})), "all serve as flats");
    }

    void aBlankFrameFromTheApsStandsForItsValue() {
        Array partlyBlank = Array::zeros({1, 3, 4});
        partlyBlank.values[0] = 1;
        for (const auto& [dark, expected] : {std::pair(Array::zeros({1, 3, 4}), 20.0),
                                             {Array(), 20.0},
                                             {Array::zeros({2, 3, 4}), 0.0},
                                             {partlyBlank, 0.0}}) {
            {
                const Hdf5Writer file(path_);
                file.write("exchange/data", frames);
                file.write("exchange/data_white", Array::zeros({1, 3, 4}));
                if (!dark.values.empty()) file.write("exchange/data_dark", dark);
                file.write("process/acquisition/dark_fields/dark_field_value", Array::list({20}));
                file.write("process/acquisition/flat_fields/flat_field_value", Array::list({900}));
            }
            QCOMPARE(imported().array("dark1").values, Numbers(4, expected));
            QCOMPARE(imported().array("white1").values, Numbers(4, 900));
            VERIFY_CONTAINS(said(imported()), "flat_field_value");
        }
    }
};

IPMSCOPE_SUITE(NexusTest)

}  // namespace ipmscope::test

#include "nexus_test.moc"
