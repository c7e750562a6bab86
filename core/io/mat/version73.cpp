#include <algorithm>
#include <set>

#include "core/io/hdf5/hdf5_file.hpp"
#include "core/io/mat/versions.hpp"
#include "core/io/sparse_storage.hpp"
#include "core/support/limits.hpp"

namespace ipmscope {
namespace {

/// Version 7.3 is HDF5 with the axes reversed. Attributes give each variable's class, but writers other than MATLAB
/// leave some of them out.
class Mat73Reader {
public:
    explicit Mat73Reader(const std::string& path) : file_(path), entries_(file_.entries()) {}

    Dataset read() {
        requireWithinLimit();
        // A struct comes before its fields, because its name begins theirs.
        for (const auto& [path, entry] : entries_) {
            const std::size_t slash = path.rfind('/');
            // "#refs#" and "#subsystem#" hold the insides of cells and objects.
            if (slash == std::string::npos ? path.starts_with('#') : !structs_.contains(path.substr(0, slash)))
                continue;
            std::string name = path;
            std::ranges::replace(name, '/', '.');
            collect(path, entry, name);
        }
        return std::move(dataset_);
    }

private:
    using Kind = Hdf5Entry::Kind;

    void collect(const std::string& path, const Hdf5Entry& entry, const std::string& name) {
        if (entry.kind == Kind::BrokenLink) {
            dataset_.unreadable[name] = Unreadable::brokenLink(entry.target);
            return;
        }
        static const std::set<std::string> numeric{"",      "double", "single", "logical", "int8",  "uint8",
                                                   "int16", "uint16", "int32",  "uint32",  "int64", "uint64"};
        const std::string kind = file_.attribute(path, "MATLAB_class").value_or("");
        const bool isEmpty = file_.numberAttribute(path, "MATLAB_empty").value_or(0) != 0;
        if (const auto rows = file_.numberAttribute(path, "MATLAB_sparse")) {
            collectSparse(path, name, *rows);
        } else if (entry.kind == Kind::Group && (kind.empty() || kind == "struct")) {
            structs_.insert(path);
        } else if (entry.kind == Kind::Complex) {
            dataset_.unreadable[name] = Unreadable::complex({entry.shape.rbegin(), entry.shape.rend()});
        } else if (entry.kind == Kind::Numbers && kind == "char") {
            dataset_.texts[name] = {isEmpty ? "" : matText(file_.read(path).values)};
        } else if (entry.kind == Kind::Numbers && (numeric.contains(kind) || kind == "canonical empty")) {
            // In place of its numbers, an empty array has its shape.
            Array& array = dataset_.arrays[name] = isEmpty ? Array{{0, 0}, {}} : file_.read(path).transposed();
            while (array.shape.size() < 2) array.shape.push_back(1);
        } else {
            dataset_.unreadable[name] = {kind.empty() ? "not an array of numbers" : "of the MATLAB class " + kind};
        }
    }

    void collectSparse(const std::string& path, const std::string& name, double rows) {
        const std::vector<double> starts = file_.read(path + "/jc").values;
        SparseArray matrix = emptySparse(rows, static_cast<double>(starts.size()) - 1);
        // A matrix of zeros has no values.
        if (const auto values = entries_.find(path + "/data"); values != entries_.end()) {
            if (values->second.kind == Kind::Complex) {
                dataset_.unreadable[name] = Unreadable::complex({matrix.rows, matrix.columns});
                return;
            }
            addCompressedColumns(matrix, starts, file_.read(path + "/ir").values, file_.read(values->first).values);
        }
        dataset_.sparse[name] = std::move(matrix);
    }

    void requireWithinLimit() const {
        double total = 0;
        for (const auto& [path, entry] : entries_) {
            double bytes = entry.kind == Kind::Numbers && !path.starts_with('#') ? sizeof(double) : 0;
            for (const std::size_t length : entry.shape) bytes *= static_cast<double>(length);
            total += bytes;
        }
        requireWithinFileLimit(total, "the unpacked MAT file");
    }

    Hdf5File file_;
    std::map<std::string, Hdf5Entry> entries_;
    std::set<std::string> structs_;
    Dataset dataset_;
};

}  // namespace

Dataset readMat73(const std::string& path) {
    return Mat73Reader(path).read();
}

}  // namespace ipmscope
