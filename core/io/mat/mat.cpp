#include "core/io/mat/mat.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <numeric>

#include "core/io/file.hpp"
#include "core/io/mat/matio_handles.hpp"
#include "core/io/mat/versions.hpp"

namespace ipmscope {
namespace {

bool writeSparse(mat_t& file, const std::string& name, SparseArray matrix) {
    std::ranges::sort(matrix.entries, {}, [](const Triplet& entry) { return std::pair(entry.column, entry.row); });
    std::vector<mat_uint32_t> starts(matrix.columns + 1);
    std::vector<mat_uint32_t> rows;
    std::vector<double> values;
    for (const auto& [i, j, value] : matrix.entries) {
        ++starts[j + 1];
        rows.push_back(i);
        values.push_back(value);
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    const mat_uint32_t count = starts.back();
    mat_sparse_t sparse{count, rows.data(),  count, starts.data(), static_cast<mat_uint32_t>(starts.size()),
                        count, values.data()};
    std::array shape{matrix.rows, matrix.columns};
    const MatVariable variable(
        Mat_VarCreate(name.c_str(), MAT_C_SPARSE, MAT_T_DOUBLE, 2, shape.data(), &sparse, MAT_F_DONT_COPY_DATA),
        Mat_VarFree);
    return variable && Mat_VarWrite(&file, variable.get(), MAT_COMPRESSION_NONE) == 0;
}

}  // namespace

Dataset readMat(const std::string& path) {
    using namespace std::string_view_literals;
    // Version 7.3 is HDF5, which its library reads in parts.
    const std::string header = readPart(path, 0, matHeaderSize);
    if (header.starts_with("MATLAB 7.3") || header.ends_with("\0\2IM"sv) || header.ends_with("\2\0MI"sv))
        return readMat73(path);
    const std::string bytes = readBytes(path);
    return beginsAsMat4(bytes) ? readMat4(path, bytes) : parseMat5(bytes);
}

std::string encodeMat(const std::map<std::string, Array>& arrays,
                      const std::map<std::string, SparseArray>& matrices) {
    int cause = 0;
    std::string bytes = bytesWrittenBy([&](const std::string& path) {
        const auto lock = lockMatio();
        errno = 0;
        MatFile file(Mat_CreateVer(path.c_str(), nullptr, MAT_FT_MAT5), Mat_Close);
        for (const auto& [name, array] : arrays) {
            std::vector<std::size_t> shape = array.shape;
            while (shape.size() < 2) shape.push_back(1);
            Array columnMajor = array.transposed();
            const MatVariable variable(
                Mat_VarCreate(name.c_str(), MAT_C_DOUBLE, MAT_T_DOUBLE, static_cast<int>(shape.size()),
                              shape.data(), columnMajor.values.data(), 0),
                Mat_VarFree);
            if (!file || !variable || Mat_VarWrite(file.get(), variable.get(), MAT_COMPRESSION_NONE) != 0)
                failToEncode("MAT", errno);
        }
        for (const auto& [name, matrix] : matrices) {
            if (!file || !writeSparse(*file, name, matrix)) failToEncode("MAT", errno);
        }
        file.reset();
        cause = errno;
    });
    // matio does not look at what its writes return.
    try {
        const Dataset written = parseMat5(bytes);
        for (const auto& [name, array] : arrays) written.array(name);
        for (const auto& [name, matrix] : matrices) written.matrix(name);
    } catch (const InputError& error) {
        if (error.fault().isPassing()) throw;
        failToEncode("MAT", cause);
    }
    return bytes;
}

}  // namespace ipmscope
