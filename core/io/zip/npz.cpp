#include "core/io/zip/npz.hpp"

#include "core/io/npy.hpp"
#include "core/io/sparse_storage.hpp"
#include "core/support/error.hpp"

namespace ipmscope {
namespace {

void addCoordinates(SparseArray& matrix, const Dataset& parts) {
    const std::vector<double>& values = parts.array("data").values;
    const std::vector<double>& rows = parts.list("row", values.size());
    const std::vector<double>& columns = parts.list("col", values.size());
    for (std::size_t k = 0; k < values.size(); ++k) addCheckedEntry(matrix, rows[k], columns[k], values[k]);
}

/// Each row of the data is a diagonal, laid out by columns and padded where it leaves the matrix.
void addDiagonals(SparseArray& matrix, const Dataset& parts) {
    const Array& data = parts.array("data");
    if (data.shape.size() != 2) throw InputError("the sparse matrix is damaged");
    const std::vector<double>& offsets = parts.list("offsets", data.shape[0]);
    for (std::size_t k = 0; k < data.values.size(); ++k) {
        const std::size_t column = k % data.shape[1];
        const double row = static_cast<double>(column) - offsets[k / data.shape[1]];
        if (column < matrix.columns && row >= 0 && row < static_cast<double>(matrix.rows))
            addCheckedEntry(matrix, row, static_cast<double>(column), data.values[k]);
    }
}

/// Compressed rows are block rows with blocks of 1 × 1.
void addBlockRows(SparseArray& matrix, const Dataset& parts) {
    const Array& data = parts.array("data");
    const std::size_t height = data.shape.size() == 3 ? data.shape[1] : 1;
    const std::size_t width = data.shape.size() == 3 ? data.shape[2] : 1;
    const std::vector<double>& columns = parts.list("indices", data.shape.empty() ? 1 : data.shape[0]);
    if (columns.size() * height * width != data.values.size()) throw InputError("the sparse matrix is damaged");
    const auto place = [](double block, std::size_t side, std::size_t within) {
        return block * static_cast<double>(side) + static_cast<double>(within);
    };
    forEachCompressedEntry(parts.array("indptr").values, columns.size(), [&](double row, std::size_t k) {
        for (std::size_t at = 0; at < height * width; ++at) {
            addCheckedEntry(matrix, place(row, height, at / width), place(columns[k], width, at % width),
                            data.values[k * height * width + at]);
        }
    });
}

std::optional<SparseArray> scipyMatrix(const Dataset& parts, const std::string& format) {
    const std::vector<double>& shape = parts.list("shape", 2);
    SparseArray matrix = emptySparse(shape[0], shape[1]);
    if (format == "csr" || format == "bsr") {
        addBlockRows(matrix, parts);
    } else if (format == "csc") {
        addCompressedColumns(matrix, parts.array("indptr").values, parts.array("indices").values,
                             parts.array("data").values);
    } else if (format == "coo") {
        addCoordinates(matrix, parts);
    } else if (format == "dia") {
        addDiagonals(matrix, parts);
    } else {
        return std::nullopt;
    }
    return matrix;
}

}  // namespace

Dataset readNpz(ZipArchive& archive) {
    constexpr std::string_view ending = ".npy";
    Dataset parts;
    for (const std::string& member : archive.names()) {
        if (!member.ends_with(ending)) continue;
        const std::string name = member.substr(0, member.size() - ending.size());
        const std::string bytes = archive.read(member);
        if (const auto unreadable = unreadableNpy(bytes)) {
            parts.unreadable[name] = *unreadable;
        } else {
            parts.arrays[name] = parseNpy(bytes);
        }
    }
    if (parts.arrays.empty() && parts.unreadable.empty())
        throw InputError("this zip archive is neither an NPZ file nor a workbook; unpack it first");
    if (parts.unreadable.contains("format") && parts.has("shape") && archive.has("data.npy")) {
        if (auto matrix = scipyMatrix(parts, parseNpyText(archive.read("format.npy"))))
            return {{}, {{"", std::move(*matrix)}}, {}};
    }
    return parts;
}

}  // namespace ipmscope
