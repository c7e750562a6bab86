#include <array>

#include "core/study/requests/request.hpp"
#include "tests/support/array_files.hpp"
#include "tests/support/hdf5_writer.hpp"

namespace ipmscope::test {

/// What the families make of their files.
class ImportFormatsTest : public QObject {
    Q_OBJECT

    using Order = std::array<std::size_t, 3>;

    static inline const Array projections = counting({4, 3, 5});
    static inline const Array flats = counting({2, 3, 5});

    static Dataset imported(const std::string& family, const Options& options) {
        return findFamily(family)->import(options);
    }

    static std::string noticesOf(const Request& request) {
        return join(sentencesOf(prepare(request).setup.description.notices), " ");
    }

    static void writeInOrder(const Hdf5Writer& file, const std::string& name, const Array& array, Order order,
                             bool labelled) {
        Array stored = Array::zeros({array.shape[order[0]], array.shape[order[1]], array.shape[order[2]]});
        for (std::size_t k = 0; k < array.values.size(); ++k) {
            const Order at{k / array.shape[2] / array.shape[1], k / array.shape[2] % array.shape[1],
                           k % array.shape[2]};
            stored.values[(at[order[0]] * stored.shape[1] + at[order[1]]) * stored.shape[2] + at[order[2]]] =
                array.values[k];
        }
        file.write(name, stored);
        const std::array<std::string, 3> axes{name.ends_with("white") ? "theta_white" : "theta", "y", "x"};
        if (labelled) file.label(name, "axes", join({axes[order[0]], axes[order[1]], axes[order[2]]}, ":"));
    }

    Dataset importedExchange(const std::function<void(const Hdf5Writer&)>& fill) const {
        fill(Hdf5Writer(scratch_.path("exchange.h5")));
        return imported("scan", {{"file", scratch_.path("exchange.h5")}, {"slice", 2}});
    }

    Scratch scratch_;

private slots:
    void dataExchangeHasItsAxesInAnyOrder() {
        Order order{0, 1, 2};
        do {
            for (const auto& each :
                 {std::pair(order, true), {order, false}, {Order{0, 1, 2}, false}, {Order{2, 0, 1}, true}}) {
                const Dataset scan = importedExchange([&](const Hdf5Writer& file) {
                    writeInOrder(file, "exchange/data", projections, order, true);
                    writeInOrder(file, "exchange/data_white", flats, each.first, each.second);
                });
                QVERIFY(scan.array("sinogram1") == projections.plane(1, 2));
                QCOMPARE(scan.array("white1").values, std::vector({18.5, 19.5, 20.5, 21.5, 22.5}));
            }
        } while (std::ranges::next_permutation(order).found);
    }

    void aLinkedDarkFieldIsUsedAndABrokenOneIsAnError() {
        const auto withDark = [&](const std::string& target) {
            return importedExchange([&](const Hdf5Writer& file) {
                file.write("exchange/data", projections);
                file.write("darks", counting({3, 5}));
                file.link("exchange/data_dark", target);
            });
        };
        QCOMPARE(withDark("/darks").array("dark1").values, std::vector<double>({11, 12, 13, 14, 15}));
        VERIFY_CONTAINS(errorOf([&] { withDark("/lost"); }), "'exchange/data_dark' is a link to /lost");
    }

    void aFieldWhoseOrderIsUnclearIsRefused() {
        const auto errorWith = [&](const Array& white) {
            return errorOf([&] {
                importedExchange([&](const Hdf5Writer& file) {
                    writeInOrder(file, "exchange/data", projections, {1, 0, 2}, true);
                    file.write("exchange/data_white", white);
                });
            });
        };
        VERIFY_CONTAINS(errorWith(counting({3, 3, 5})), "give it the attribute 'axes'");
        VERIFY_CONTAINS(errorWith(counting({2, 4, 5})), "does not fit");
    }

    void aTablesAnglesServeUnlessOthersAreGiven() {
        const std::string path =
            scratch_.write("scan.csv", "angle,a,b,c\n0,0,1,0\n45,0,2,0\n90,0,1,0\n135,0,2,0\n");
        const Request request{"scan", {{"sinogram", path}, {"level", 16}, {"axis-offset", 0}}};
        QCOMPARE(prepare(request).setup.data->array("angles").values, std::vector<double>({0, 45, 90, 135}));
        VERIFY_CONTAINS(noticesOf(request), "scan.csv: Column 1 (0, 45, …, 135) is taken for the angles");
        QVERIFY(noticesOf(request.with({{"angle-range", "0:180"}})).find("differ") == std::string::npos);
        VERIFY_CONTAINS(noticesOf(request.with({{"angle-range", "0:360"}})), "own angles differ");
        const Dataset listed = imported(
            "scan", {{"sinogram", path}, {"angle-file", scratch_.write("angles.csv", "0\n0.0\n1.0\n2.5\n3.0\n")}});
        QCOMPARE(listed.array("angles").values, std::vector<double>({0, 1, 2.5, 3}));
    }

    void aLeadingZeroIsAHeadingOnlyIfItIsOneTooMany() {
        const std::string rows = "0.5,1,2\n3,0.25,1\n";
        const auto requestOn = [&](const std::string& matrix, const std::string& rhs) {
            return Request{"sensing",
                           {{"matrix", scratch_.write("A.csv", matrix)}, {"rhs", scratch_.write("b.csv", rhs)}}};
        };
        for (const std::string& matrix : {rows, "0,1,2\n" + rows}) {
            const Request headed = requestOn(matrix, "0\n7.5\n2.5\n");
            QCOMPARE(prepare(headed).setup.data->array("rhs").values, std::vector({7.5, 2.5}));
            VERIFY_CONTAINS(noticesOf(headed), "b.csv: The 0 on its first line is taken for a heading");
            QCOMPARE(prepare(requestOn(matrix, "0\n7.5\n")).setup.data->array("rhs").values,
                     std::vector<double>({0, 7.5}));
        }
        QCOMPARE(noticesOf(requestOn(rows, "0\n7.5\n")), "");
    }

    void aPhantomsNoticesReachItsRun() {
        const std::string path = scratch_.write("phantom.csv", ",0,1\n0,0.5,1\n1,1,0\n");
        VERIFY_CONTAINS(noticesOf({"tomography", {{"phantom", path}, {"level", 16}}}),
                        "phantom.csv: Column 1 (0, 1) is taken for an index");
    }
};

IPMSCOPE_SUITE(ImportFormatsTest)

}  // namespace ipmscope::test

#include "import_formats_test.moc"
