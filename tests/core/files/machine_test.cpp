#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <filesystem>
#include <set>

#include "core/io/file_stamp.hpp"
#include "core/io/npy.hpp"
#include "core/io/tiff/tiff.hpp"
#include "core/problems/tomography/import/scan_import.hpp"
#include "core/study/reports/values_file.hpp"
#include "core/system/control_groups.hpp"
#include "tests/support/array_files.hpp"
#include "tests/support/hdf5_writer.hpp"

namespace ipmscope::test {

/// While it lives, this process can open only so many more files.
class FewFilesLeft {
public:
    explicit FewFilesLeft(rlim_t count) {
        getrlimit(RLIMIT_NOFILE, &before_);
        const int firstFree = ::open("/dev/null", O_RDONLY | O_CLOEXEC);
        ::close(firstFree);
        const rlimit low{static_cast<rlim_t>(firstFree) + count, before_.rlim_max};
        setrlimit(RLIMIT_NOFILE, &low);
    }
    ~FewFilesLeft() { setrlimit(RLIMIT_NOFILE, &before_); }
    FewFilesLeft(const FewFilesLeft&) = delete;
    FewFilesLeft& operator=(const FewFilesLeft&) = delete;

private:
    rlimit before_{};
};

/// Reading and writing within what the machine allows, and knowing what was read.
class MachineTest : public QObject {
    Q_OBJECT

    static std::string kindOfFault(const std::function<void()>& act) {
        try {
            act();
        } catch (const InputError& error) {
            return error.fault().kind == Fault::Kind::System ? "system" : error.what();
        }
        return "none";
    }

    static std::string filesReadFor(const Options& options) {
        std::vector<FileStamp> stamps;
        const ReadLog log(stamps);
        importScan(options);
        std::set<std::string> names;
        for (const FileStamp& stamp : stamps) names.insert(stamp.isThere ? fileName(stamp.path) : "missing");
        return join({names.begin(), names.end()}, " ");
    }

    /// A file for each plane along `axis`.
    std::vector<std::string> writeSources(const Array& stack, std::size_t axis) const {
        std::vector<std::string> names;
        for (std::size_t k = 0; k < stack.shape[axis]; ++k) {
            Array plane = stack.plane(axis, k);
            plane.shape.insert(plane.shape.begin() + static_cast<std::ptrdiff_t>(axis), 1);
            names.push_back("part" + std::to_string(k) + ".h5");
            Hdf5Writer(scratch_.path(names.back())).write("a", plane);
        }
        return names;
    }

    /// Its sources are part0.h5, part1.h5 and so on, for as long as there are any.
    void writePattern(const std::string& name, hsize_t rows, hsize_t columns) const {
        const std::array<hsize_t, 3> none{0, rows, columns};
        const std::array<hsize_t, 3> endless{H5S_UNLIMITED, rows, columns};
        const std::array<hsize_t, 3> start{};
        const std::array<hsize_t, 3> count{H5S_UNLIMITED, 1, 1};
        const std::array<hsize_t, 3> block{1, rows, columns};
        const Hdf5Writer file(scratch_.path(name));
        const hdf5::Handle space(H5Screate_simple(3, none.data(), endless.data()), name);
        H5Sselect_hyperslab(*space, H5S_SELECT_SET, start.data(), block.data(), count.data(), block.data());
        const auto layout = Hdf5Writer::layout();
        H5Pset_virtual(*layout, *space, "part%b.h5", "a", *Hdf5Writer::space({1, rows, columns}));
        H5Dclose(H5Dcreate2(file.id(), "a", H5T_NATIVE_DOUBLE, *space, H5P_DEFAULT, *layout, H5P_DEFAULT));
    }

    void writeTree(const std::map<std::string, std::string>& files) const {
        for (const auto& [name, text] : files) {
            std::filesystem::create_directories(std::filesystem::path(scratch_.path(name)).parent_path());
            scratch_.write(name, text);
        }
    }

    Scratch scratch_;

private slots:
    void cleanup() {
        for (const auto& entry : std::filesystem::directory_iterator(scratch_.path("")))
            std::filesystem::remove_all(entry);
    }

    void aVirtualDatasetMayHaveMoreSourcesThanCanBeOpen() {
        for (const std::size_t axis : {2, 0}) {
            const Array stack = counting({axis == 0 ? 90U : 4U, 3, axis == 0 ? 4U : 90U});
            Hdf5Writer(scratch_.path("joined.h5")).join("a", stack.shape, axis, writeSources(stack, axis));
            const FewFilesLeft limit(20);
            QCOMPARE(arrayAt(scratch_.path("joined.h5")).values, stack.values);
            QCOMPARE(ArrayFile(scratch_.path("joined.h5")).readSlice("a", 1).values, stack.plane(1, 1).values);
        }
        writePattern("pattern.h5", 3, 4);
        {
            const auto layout = Hdf5Writer::layout();
            const auto whole = Hdf5Writer::space({90, 3, 4});
            H5Pset_virtual(*layout, *whole, "joined.h5", "a", *whole);
            Hdf5Writer(scratch_.path("nested.h5")).declare("a", {90, 3, 4}, *layout);
        }
        const FewFilesLeft limit(20);
        for (const char* name : {"pattern.h5", "nested.h5"})
            QCOMPARE(arrayAt(scratch_.path(name)).values, counting({90, 3, 4}).values);
    }

    void aShortageOfFilesIsNotBlamedOnTheInput() {
        const Array stack = counting({2, 3, 4});
        Hdf5Writer(scratch_.path("joined.h5")).join("a", stack.shape, 0, writeSources(stack, 0));
        Hdf5Writer(scratch_.path("linked.h5")).link("a", "a", "joined.h5");
        writeTree({{"frames/a1.tif", encodeTiff({stack.plane(0, 0)})},
                   {"frames/a2.tif", encodeTiff({stack.plane(0, 1)})},
                   {"a.npy", encodeNpy(stack)},
                   {"a.tif", encodeTiff({stack.plane(0, 0), stack.plane(0, 1)})}});
        for (const char* name : {"joined.h5", "linked.h5", "frames", "a.npy", "a.tif"}) {
            std::string outcomes;
            for (rlim_t left = 0; left < 8; ++left) {
                Dataset scan;
                const std::string kind = kindOfFault([&] {
                    const FewFilesLeft limit(left);
                    scan = importScan({{"sinogram", scratch_.path(name)}});
                });
                if (kind == "none") QCOMPARE(scan.array("sinogram1").values, stack.plane(1, 1).values);
                if (!outcomes.ends_with(kind)) outcomes += " " + kind;
            }
            QCOMPARE(name + outcomes, name + std::string(" system none"));
        }
    }

    void aFullDiskIsNotBlamedOnTheInput() {
        QCOMPARE(kindOfFault([] { writeValues(counting({3}), {}, "/dev/full"); }), "system");
        QCOMPARE(kindOfFault([] {
                     writeTiff(
                         "/dev/full", 1,
                         [](std::size_t) {
                             return counting({2, 2});
                         },
                         {}, 1);
                 }),
                 "system");
        QCOMPARE(kindOfFault([&] {
                     replaceFile(scratch_.path("huge"),
                                 [](const std::string& path) { requireRoom(path, std::size_t{1} << 62U); });
                 }),
                 "system");
    }

    void everyFileThatIsReadIsLogged() {
        const Array stack = counting({2, 3, 4});
        const std::string frame = encodeTiff({stack.plane(0, 0)});
        writeTree({{"scan/tomo/a1.tif", frame},
                   {"scan/tomo/a2.tif", frame},
                   {"scan/flats/f1.tif", frame},
                   {"darks/d1.tif", frame},
                   {"angles.txt", "0\n90\n"},
                   {"raw.bin", std::string(192, '\0')}});
        QCOMPARE(filesReadFor({{"sinogram", scratch_.path("scan")},
                               {"dark-field", scratch_.path("darks")},
                               {"angle-file", scratch_.path("angles.txt")}}),
                 "a1.tif a2.tif angles.txt d1.tif darks f1.tif flats tomo");
        writeSources(stack, 0);
        writePattern("pattern.h5", 3, 4);
        Hdf5Writer(scratch_.path("between.h5")).link("a", "a", "pattern.h5");
        Hdf5Writer(scratch_.path("top.h5")).link("a", "a", "between.h5");
        QCOMPARE(filesReadFor({{"sinogram", scratch_.path("top.h5")}}),
                 "between.h5 missing part0.h5 part1.h5 pattern.h5 top.h5");
        {
            const auto layout = Hdf5Writer::layout();
            H5Pset_external(*layout, "raw.bin", 0, 192);
            Hdf5Writer(scratch_.path("outer.h5")).declare("a", {6, 4}, *layout);
        }
        QCOMPARE(filesReadFor({{"sinogram", scratch_.path("outer.h5")}}), "outer.h5 raw.bin");
    }

    void theLimitOfAGroupAboveOursCounts() {
        writeTree({{"two/proc/self/cgroup", "0::/slurm/job_7/step_0\n"},
                   {"two/proc/self/mountinfo", "30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n"},
                   {"two/sys/fs/cgroup/slurm/memory.max", "9000\n"},
                   {"two/sys/fs/cgroup/slurm/job_7/memory.max", "4000\n"},
                   {"two/sys/fs/cgroup/slurm/job_7/memory.current", "1500\n"},
                   {"two/sys/fs/cgroup/slurm/job_7/memory.stat", "anon 1000\ninactive_file 300\nactive_file 200\n"},
                   {"two/sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n"},
                   {"one/proc/self/cgroup", "5:cpu:/other\n4:memory:/box/job/step\n0::/\n"},
                   {"one/proc/self/mountinfo", "40 36 0:36 /box /groups/memory rw - cgroup cgroup rw,memory\n"},
                   {"one/groups/memory/job/memory.limit_in_bytes", "2000\n"},
                   {"one/groups/memory/job/memory.usage_in_bytes", "700\n"},
                   {"one/groups/memory/job/memory.stat", "inactive_file 0\ntotal_inactive_file 100\n"},
                   {"one/groups/memory/job/step/memory.limit_in_bytes", "9223372036854771712\n"}});
        QCOMPARE(os::memoryLeftInControlGroups(scratch_.path("two")), 3000.0);
        QCOMPARE(os::memoryLeftInControlGroups(scratch_.path("one")), 1400.0);
        QCOMPARE(os::memoryLeftInControlGroups(scratch_.path("none")), HUGE_VAL);
    }
};

IPMSCOPE_SUITE(MachineTest)

}  // namespace ipmscope::test

#include "machine_test.moc"
