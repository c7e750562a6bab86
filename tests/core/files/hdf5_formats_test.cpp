#include <lz4.h>
#include <lzf.h>
#include <sys/file.h>
#include <zstd.h>

#include <array>

#include "tests/support/array_files.hpp"
#include "tests/support/hdf5_writer.hpp"
#include "tests/support/shell.hpp"

namespace ipmscope::test {

class Hdf5FormatsTest : public QObject {
    Q_OBJECT

    static inline const Array sample = counting({6, 7});
    static constexpr std::array<hsize_t, 2> whole{6, 7};

    /// The sample as bytes, in one chunk that was packed here.
    std::string withChunk(H5Z_filter_t filter, const std::vector<unsigned>& settings,
                          const std::string& packed) const {
        const Hdf5Writer file(scratch_.path("chunk.h5"));
        const auto layout = Hdf5Writer::layout();
        H5Pset_chunk(*layout, 2, whole.data());
        H5Pset_filter(*layout, filter, H5Z_FLAG_OPTIONAL, settings.size(), settings.data());
        const std::array<hsize_t, 2> origin{};
        H5Dwrite_chunk(*file.declare("a", sample.shape, *layout, H5T_STD_U16LE), H5P_DEFAULT, 0, origin.data(),
                       packed.size(), packed.data());
        return scratch_.path("chunk.h5");
    }

    static std::string sampleBytes() {
        std::string bytes;
        for (const double value : sample.values) bytes += {static_cast<char>(value), '\0'};
        return bytes;
    }

    /// Each source gives three of the six rows.
    std::string withSources(const std::vector<std::pair<const char*, const char*>>& sources) const {
        const Hdf5Writer file(scratch_.path("virtual.h5"));
        const auto layout = Hdf5Writer::layout();
        std::array<hsize_t, 2> start{};
        const std::array<hsize_t, 2> half{3, 7};
        for (const auto& [path, name] : sources) {
            const auto part = Hdf5Writer::space(sample.shape);
            H5Sselect_hyperslab(*part, H5S_SELECT_SET, start.data(), nullptr, half.data(), nullptr);
            H5Pset_virtual(*layout, *part, path, name, *part);
            start[0] += 3;
        }
        file.declare("a", sample.shape, *layout);
        return scratch_.path("virtual.h5");
    }

    static std::string packedByZstd(const std::string& bytes) {
        std::string packed(ZSTD_compressBound(bytes.size()), '\0');
        packed.resize(ZSTD_compress(packed.data(), packed.size(), bytes.data(), bytes.size(), 3));
        return packed;
    }

    Finished solvedWithPluginsIn(const QString& folders, const std::string& path) const {
        return shell(scratch_, "HDF5_PLUGIN_PATH=" + folders +
                                   " ipmscope-cli solve scan --angle-range 0:180 --level 16 --sinogram " +
                                   QString::fromStdString(path));
    }

    Scratch scratch_;

private slots:
    void initTestCase() { Hdf5Writer(scratch_.path("source.h5")).write("group/a", sample); }

    void linksAreFollowedAndCountOnce() {
        const std::string path = scratch_.path("links.h5");
        {
            const Hdf5Writer file(path);
            file.link("outer", "/group", "source.h5");
            file.link("entry/data", "/outer/a");
            file.link("entry/root", "/");
            file.link("self", "/", "links.h5");
            file.link("loop", "/loop");
            file.link("lost", "/a", "absent.h5");
        }
        for (const char* name : {"", ":/entry/data", ":outer/a", ":a"})
            QVERIFY2(arrayAt(path + name) == sample, name);
        VERIFY_CONTAINS(errorAt(path + ":lost"), "/a in the file absent.h5");
        VERIFY_CONTAINS(errorAt(path + ":lost/inside"), "absent.h5");
        VERIFY_CONTAINS(noticesAt(path), "'loop' is skipped (with 1 more)");
    }

    void linksThatMultiplyAreListedInBoundedTime() {
        {
            const Hdf5Writer file(scratch_.path("ladder.h5"));
            file.write("50/a", sample);
            for (int step = 49; step >= 0; --step) {
                for (const char* side : {"/left", "/right"})
                    file.link(std::to_string(step) + side, "/" + std::to_string(step + 1));
            }
        }
        QVERIFY(arrayAt(scratch_.path("ladder.h5")) == sample);
    }

    void aUserBlockOfAnySizeIsSkipped() {
        for (const hsize_t size : {512, 2048, 1 << 17}) {
            Hdf5Writer(scratch_.path("block.dat"), size).write("a", sample);
            QVERIFY(arrayAt(scratch_.write(
                        "block.dat", readBytes(scratch_.path("block.dat")).replace(0, 4, "1,2\n"))) == sample);
        }
    }

    void theLibrarysOwnFiltersAreRead() {
        const Array large = counting({60, 70});
        const std::array<hsize_t, 2> chunk{30, 70};
        for (const auto& [filter, settings] : std::map<H5Z_filter_t, std::vector<unsigned>>{
                 {H5Z_FILTER_DEFLATE, {4}}, {H5Z_FILTER_SZIP, {H5_SZIP_NN_OPTION_MASK, 8}}}) {
            const auto layout = Hdf5Writer::layout();
            H5Pset_chunk(*layout, 2, chunk.data());
            H5Pset_shuffle(*layout);
            QVERIFY(H5Pset_filter(*layout, filter, H5Z_FLAG_MANDATORY, settings.size(), settings.data()) >= 0);
            Hdf5Writer(scratch_.path("filter.h5")).write("a", large, *layout);
            QVERIFY(arrayAt(scratch_.path("filter.h5")) == large);
        }
    }

    void whatTheUsualPluginsWroteIsRead() {
        const ArrayFile file(projectFile("tests/data/filters.h5"));
        Array expected = counting({300, 300});
        for (double& value : expected.values) value = std::fmod(value, 7);
        for (const char* name :
             {"bzip2", "lz4", "lz4_in_blocks", "blosclz", "blosc_lz4", "blosc_zlib", "blosc_zstd_bits"})
            QVERIFY2(file.read(name) == expected, name);
        QCOMPARE(file.read("lz4_not_shrunk").values, sample.values);
    }

    void aChunkThatIsCutShortIsRefused() {
        const hdf5::Handle file(H5Fopen(projectFile("tests/data/filters.h5").c_str(), H5F_ACC_RDONLY, H5P_DEFAULT),
                                "");
        for (const auto& [name, filter] : {std::pair("bzip2", 307), {"blosclz", 32001}, {"lz4", 32004}}) {
            const hdf5::Handle dataset(H5Dopen2(*file, name, H5P_DEFAULT), name);
            std::string packed(H5Dget_storage_size(*dataset), '\0');
            const std::array<hsize_t, 2> origin{};
            std::uint32_t skipped = 0;
            QVERIFY(H5Dread_chunk(*dataset, H5P_DEFAULT, origin.data(), &skipped, packed.data()) >= 0);
            for (const std::size_t kept : {std::size_t{3}, packed.size() / 2, packed.size() - 5})
                VERIFY_CONTAINS(errorAt(withChunk(filter, {}, packed.substr(0, kept))), "damaged");
        }
    }

    void lzfIsRead() {
        const std::string bytes = sampleBytes();
        std::string packed(200, '\0');
        packed.resize(lzf_compress(bytes.data(), static_cast<unsigned>(bytes.size()), packed.data(), 200));
        QVERIFY(arrayAt(withChunk(32000, {4, 261, 84}, packed)) == sample);
        VERIFY_CONTAINS(errorAt(withChunk(32000, {4, 261, 84}, "\xFF\xFF")), "damaged");
    }

    void bitshuffleIsReadWithEachCompression() {
        // Of the 42 numbers, 40 make a block and two are left over.
        std::string block(80, '\0');
        for (unsigned number = 0; number < 40; ++number) {
            for (unsigned bit = 0; bit < 8; ++bit) {
                char& byte = block[5 * bit + number / 8];
                byte =
                    static_cast<char>(static_cast<unsigned char>(byte) | ((number + 1) >> bit & 1U) << number % 8);
            }
        }
        const std::string rest = sampleBytes().substr(80);
        QVERIFY(arrayAt(withChunk(32008, {0, 3, 2, 0, 0}, block + rest)) == sample);
        std::string packed(120, '\0');
        packed.resize(static_cast<std::size_t>(LZ4_compress_default(block.data(), packed.data(), 80, 120)));
        const std::string header = QByteArray::fromHex("0000000000000054 00002000 000000").toStdString() +
                                   static_cast<char>(packed.size());
        QVERIFY(arrayAt(withChunk(32008, {0, 3, 2, 0, 2}, header + packed + rest)) == sample);
        VERIFY_CONTAINS(errorAt(withChunk(32008, {0, 3, 2, 0, 2}, header + packed.substr(3))), "damaged");
        packed = packedByZstd(block);
        const std::string zstdHeader = header.substr(0, 15) + static_cast<char>(packed.size());
        QCOMPARE(arrayAt(withChunk(32008, {0, 4, 2, 0, 3, 3}, zstdHeader + packed + rest)).values, sample.values);
    }

    void zstandardIsRead() {
        QCOMPARE(arrayAt(withChunk(32015, {3}, packedByZstd(sampleBytes()))).values, sample.values);
    }

    void ourFiltersOutliveAPluginPath() {
        const std::string path = withChunk(32015, {3}, packedByZstd(sampleBytes()));
        for (const char* folders : {"$PWD", "$PWD/absent", "$PWD/absent:$PWD", ""}) {
            const Finished solved = solvedWithPluginsIn(folders, path);
            QVERIFY2(solved.status == 0, qPrintable(solved.err));
        }
    }

    void aUsersPluginWinsOverOurFilter() {
        const std::string path = withChunk(32008, {0, 9, 2, 0, 9}, sampleBytes());
        VERIFY_CONTAINS(errorAt(path), "variant of the filter 32008");
        const Finished solved = solvedWithPluginsIn("'" IPMSCOPE_TEST_PLUGINS "'", path);
        QVERIFY2(solved.status == 0, qPrintable(solved.err));
    }

    void anUnknownFilterIsNamed() { VERIFY_CONTAINS(errorAt(withChunk(499, {}, "abcd")), "HDF5 filter 499"); }

    void aVirtualDatasetNeedsAllItsSources() {
        const std::pair present("source.h5", "group/a");
        QVERIFY(arrayAt(withSources({present, {"/moved/away/source.h5", "group/a"}})) == sample);
        QCOMPARE(noticesAt(withSources({present, present})), "");
        VERIFY_CONTAINS(errorAt(withSources({present, {"absent.h5", "a"}})), "absent.h5 is missing");
        VERIFY_CONTAINS(errorAt(withSources({present, {"source.h5", "b"}})),
                        "'b' in the file source.h5 does not exist");
        VERIFY_CONTAINS(noticesAt(withSources({present})), "never written");
    }

    void aSourceThatIsLockedIsStillRead() {
        QFile source(QString::fromStdString(scratch_.path("source.h5")));
        QVERIFY(source.open(QIODevice::ReadOnly) && flock(source.handle(), LOCK_EX) == 0);
        QVERIFY(arrayAt(withSources({{"source.h5", "group/a"}, {"source.h5", "group/a"}})) == sample);
    }

    void aComplexArrayIsNotPassedOver() {
        const std::string path = scratch_.path("complex.h5");
        {
            const Hdf5Writer file(path);
            file.declareComplex("a", sample.shape);
            file.write("b", sample);
        }
        VERIFY_CONTAINS(errorAt(path), "a (complex");
        VERIFY_CONTAINS(errorAt(path + ":a"), "'a' is complex");
        QVERIFY(arrayAt(path + ":b") == sample);
    }
};

IPMSCOPE_SUITE(Hdf5FormatsTest)

}  // namespace ipmscope::test

#include "hdf5_formats_test.moc"
