#include <filesystem>

#include "core/io/mat/mat.hpp"
#include "core/io/tiff/tiff.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/support/text.hpp"
#include "tests/support/body_scan.hpp"
#include "tests/support/files.hpp"
#include "tests/support/hdf5_writer.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// What instruments write gives the image of the plain sinogram.
class InstrumentsTest : public QObject {
    Q_OBJECT

    static Array countsOf(const Array& stack) {
        return changed(stack, [](double p, auto, auto bin) {
            return 100 + (9000 + 40 * static_cast<double>(bin)) * std::exp(-p);
        });
    }

    double distanceFromPlain(const Request& request) const {
        return relativeError(runToEnd(request.with({{"level", 24}})).solution->values, plain_);
    }

    std::string writeFrames(const std::string& folder, const std::string& stem, const Array& frames) const {
        std::filesystem::create_directory(scratch_.path(folder));
        const std::string start = folder + "/" + stem;
        for (std::size_t k = 0; k < frames.shape[0]; ++k)
            scratch_.write(start + std::to_string(k) + ".tif", encodeTiff({frames.plane(0, k)}));
        return scratch_.path(folder);
    }

    static Setup publicScan(const Request& request, int level) {
        return prepare(request.with({{"level", level}})).setup;
    }

    Scratch scratch_;
    Array sinogram_ = Body().sinogram(halfTurn());
    Array stack_ = stackOf(sinogram_, {0.2, 0.4, 0.6, 0.8, 1, 1.2, 1.4, 1.6, 1.8});
    Array flats_ = countsOf(Array::zeros({2, 9, 96}));
    Array darks_ = changed(flats_, [](double, auto, auto) { return 100.0; });
    Vector plain_;

private slots:
    void initTestCase() {
        const std::string path = scratch_.write("plain.npy", encodeNpy(sinogram_));
        plain_ = runToEnd({"scan", {{"sinogram", path}, {"angle-range", "0:180"}, {"level", 24}}}).solution->values;
    }

    void aFolderOfFramesTakesFieldsInAnyForm() {
        const Request frames{
            "scan", {{"sinogram", writeFrames("frames", "view_", countsOf(stack_))}, {"angle-range", "0:180"}}};
        const std::string dark = scratch_.write("dark.tif", encodeTiff({darks_.plane(0, 0)}));
        for (const std::string& flat :
             {scratch_.write("one.tif", encodeTiff({flats_.plane(0, 0)})),
              scratch_.write("both.npy", encodeNpy(flats_)), writeFrames("open", "a", flats_)})
            VERIFY_AT_MOST(distanceFromPlain(frames.with({{"flat-field", flat}, {"dark-field", dark}})), 1e-4);
        writeFrames("frames", "flat_", flats_);
        writeFrames("frames", "dark_", darks_);
        VERIFY_AT_MOST(distanceFromPlain(frames), 1e-4);

        std::filesystem::remove(scratch_.path("frames/view_30.tif"));
        VERIFY_CONTAINS(prepare(frames).setup.description.doubts.back().sentence,
                        "jump from view_29.tif to view_31.tif");
        scratch_.write("frames/view_30.tif", encodeTiff({Array::zeros({9, 50})}));
        VERIFY_CONTAINS(errorOf([&] { prepare(frames); }), "view_30.tif: it is 9 × 50");
    }

    void framesAreToldApartByTheirNames() {
        int count = 0;
        for (const auto& [views, flats, darks] : {std::array<std::string, 3>{"s_", "ob_", "dc_"},
                                                  {"whitepine_", "whitepine_flat_", "dark_"},
                                                  {"tomo/a", "flats/a", "darks/a"}}) {
            const std::string folder = "named" + std::to_string(++count);
            for (const char* below : {"/tomo", "/flats", "/darks"})
                std::filesystem::create_directories(scratch_.path(folder + below));
            writeFrames(folder, flats, flats_);
            writeFrames(folder, darks, darks_);
            VERIFY_AT_MOST(distanceFromPlain({"scan",
                                              {{"sinogram", writeFrames(folder, views, countsOf(stack_))},
                                               {"angle-range", "0:180"}}}),
                           1e-4);
        }
        std::filesystem::create_directory(scratch_.path("angled"));
        for (std::size_t k = 0; k < 72; ++k)
            scratch_.write("angled/p_" + exactText(2.5 * static_cast<double>(k) - 90) + "deg.tif",
                           encodeTiff({stack_.plane(0, k)}));
        VERIFY_AT_MOST(
            distanceFromPlain({"scan", {{"sinogram", scratch_.path("angled")}, {"angle-range", "0:180"}}}), 1e-4);
    }

    void nxTomoGivesItsPixelSizeAlsoWhenNxDataLinksTheFrames() {
        {
            const Hdf5Writer file(scratch_.path("linked.nxs"));
            file.write("entry/instrument/detector/data", stack_);
            file.write("entry/instrument/detector/image_key", Array::zeros({72}));
            file.write("entry/instrument/detector/x_pixel_size", Array::scalar(6.5));
            file.write("entry/sample/rotation_angle", Array::list(halfTurn().angles));
            for (const std::string name : {"data", "image_key"})
                file.link("entry/data/" + name, "/entry/instrument/detector/" + name);
        }
        QCOMPARE(prepare(requestFor(scratch_.path("linked.nxs"))).setup.inForce.real("bin-size"), 6.5);
    }

    void theFilesUnitGoesWithItsBinSize() {
        {
            const Hdf5Writer file(scratch_.path("metres.nxs"));
            file.write("entry/instrument/detector/data", stack_);
            file.write("entry/instrument/detector/image_key", Array::zeros({72}));
            file.write("entry/sample/x_pixel_size", Array::scalar(2e-6));
            file.label("entry/sample/x_pixel_size", "units", "m");
            file.write("entry/sample/rotation_angle", Array::list(halfTurn().angles));
        }
        const auto setupWith = [&](const Options& options) {
            return publicScan(requestFor(scratch_.path("metres.nxs")).with(options), 16);
        };
        QCOMPARE(setupWith({}).description.lengthUnit, "m");
        QCOMPARE(setupWith({{"bin-size", 2e-6}}).description.lengthUnit, "m");
        QCOMPARE(setupWith({{"bin-size", 1.3}}).description.lengthUnit, "units");
        const Setup fan = setupWith({{"source-origin", 0.1}, {"source-detector", 0.4}});
        QCOMPARE(1e6 * fan.inForce.real("bin-size"), 8.0);
        QCOMPARE(fan.description.lengthUnit, "m");
    }

    void aSinogramWithoutNumbersIsNamed() {
        const auto withoutViewsFrom = [&](std::size_t first) {
            const auto blank = [&](double value, std::size_t view, auto) { return view < first ? value : NAN; };
            return scratch_.write("blank.npy", encodeNpy(changed(sinogram_, blank)));
        };
        const auto errorWith = [](const std::vector<std::string>& paths) {
            return errorOf([&] { prepare({"scan", {{"sinogram", paths}, {"angle-range", "0:180"}}}); });
        };
        VERIFY_CONTAINS(errorWith({withoutViewsFrom(0)}), "blank.npy: the sinogram has no finite reading");
        VERIFY_CONTAINS(errorWith({scratch_.path("plain.npy"), withoutViewsFrom(0)}),
                        "blank.npy: the sinogram has no");
        VERIFY_CONTAINS(errorWith({withoutViewsFrom(10)}), "blank.npy: 62 of the 72 views");
    }

    void nexusNeedsNoOption() {
        Array frames{{0, 9, 96}, {}};
        Vector keys;
        Vector angles;
        for (const auto& [part, key] :
             {std::pair(darks_, 2), {flats_, 1}, {countsOf(stack_), 0}, {darks_, 3}, {flats_, 1}}) {
            frames.shape[0] += part.shape[0];
            frames.values.insert(frames.values.end(), part.values.begin(), part.values.end());
            keys.insert(keys.end(), part.shape[0], key);
            for (std::size_t k = 0; k < part.shape[0]; ++k) angles.push_back(key == 0 ? halfTurn().angles[k] : 0);
        }
        Hdf5Writer(scratch_.path("frames.h5")).write("data", frames);
        for (const auto& [detector, rotation] :
             {std::pair<std::string, std::string>("entry/instrument/detector", "entry/sample/rotation_angle"),
              {"scan1/instrument/pco", "scan1/stage/sample_theta"}}) {
            {
                const Hdf5Writer file(scratch_.path("scan.nxs"));
                file.link(detector + "/data", "data", "frames.h5");
                file.link(detector + "/monitor", "data", "gone.h5");
                file.write(detector + "/image_key", Array::list(keys));
                file.write(rotation, Array::list(angles));
                file.label(rotation, "units", "rad");
            }
            VERIFY_AT_MOST(distanceFromPlain(requestFor(scratch_.path("scan.nxs"))), 1e-6);
        }
        std::filesystem::remove(scratch_.path("frames.h5"));
        VERIFY_CONTAINS(errorOf([&] { prepare(requestFor(scratch_.path("scan.nxs"))); }), "frames.h5");
    }

    void axesMayComeInAnyOrder() {
        const std::array<std::string, 3> names{"angles", "slices", "bins"};
        std::array<std::size_t, 3> order{0, 1, 2};
        do {
            Array turned = Array::zeros({stack_.shape[order[0]], stack_.shape[order[1]], stack_.shape[order[2]]});
            for (std::size_t k = 0; k < stack_.values.size(); ++k) {
                const std::array at{k / 96 / 9, k / 96 % 9, k % 96};
                turned.values[(at[order[0]] * turned.shape[1] + at[order[1]]) * turned.shape[2] + at[order[2]]] =
                    stack_.values[k];
            }
            std::vector<Array> pages(turned.shape[0]);
            for (std::size_t k = 0; k < pages.size(); ++k) pages[k] = turned.plane(0, k);
            Hdf5Writer(scratch_.path("a.h5")).write("stack", turned);
            const std::string axes = join({names[order[0]], names[order[1]], names[order[2]]}, ",");
            for (const std::string& path :
                 {scratch_.write("a.npy", encodeNpy(turned)), scratch_.write("a.tif", encodeTiff(pages)),
                  scratch_.write("a.mat", encodeMat({{"stack", turned}})), scratch_.path("a.h5")})
                VERIFY_AT_MOST(
                    distanceFromPlain({"scan", {{"sinogram", path}, {"angle-range", "0:180"}, {"axes", axes}}}),
                    1e-4);
        } while (std::ranges::next_permutation(order).found);
    }

    void thePublicScansHaveTheirKnownAxes() {
        NEED_PUBLIC_DATA();
        const std::string flat = publicData("ct/pin/flat_00001.tiff");
        const Setup pin = publicScan({"scan",
                                      {{"sinogram", std::filesystem::path(flat).replace_filename("tiffs").string()},
                                       {"flat-field", flat},
                                       {"dark-field", publicData("ct/pin/dark_00001.tiff")},
                                       {"angle-range", "-88.2:91.8"},
                                       {"include-stop", true},
                                       {"air", "edges"}}},
                                     64);
        VERIFY_AT_MOST(std::abs(79.5 + pin.inForce.real("axis-offset") - 86.3), 0.5);
        QVERIFY(pin.description.doubts.empty());
        const Setup stxm = publicScan(requestFor(publicData("ct/stxm/stxm_single_sino.nxs")), 64);
        VERIFY_AT_MOST(std::abs(50 + stxm.inForce.real("axis-offset") - 44.7), 0.5);
        QVERIFY(stxm.description.doubts.empty());
        const std::string file = publicData("ct/dendrite/RealDataDend.mat");
        const Setup dendrite = publicScan(
            {"scan", {{"sinogram", file + ":sinoRD"}, {"angle-file", file + ":anglesRad"}, {"angle-unit", "rad"}}},
            16);
        VERIFY_AT_MOST(std::abs(629.5 + dendrite.inForce.real("axis-offset") - 627.3), 0.5);
        QVERIFY(dendrite.description.doubts.at(1).remedy.is("rings", "remove"));
        const Setup k11 = publicScan(requestFor(publicData("ct/k11/k11-18014.nxs")), 16);
        QCOMPARE(k11.data->array("sinogram1").shape, (std::vector<std::size_t>{3001, 26}));
        VERIFY_CONTAINS(k11.description.doubts.at(0).sentence, "No outline");
    }
};

IPMSCOPE_SUITE(InstrumentsTest)

}  // namespace ipmscope::test

#include "instruments_test.moc"
