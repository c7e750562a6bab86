#include "core/io/mat.hpp"

#include <matio.h>
#include <zlib.h>

#include <array>
#include <bit>
#include <cmath>
#include <memory>

#include "core/io/binary_numbers.hpp"
#include "core/io/file.hpp"
#include "core/io/hdf5_file.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

using MatFile = std::unique_ptr<mat_t, int (*)(mat_t*)>;
using MatVariable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

/// matio reports damage only to its log, and goes on with partial data.
thread_local std::string matioComplaint;

void keepComplaint(int level, char* message) {
    if (level <= MATIO_LOG_LEVEL_CRITICAL && matioComplaint.empty()) matioComplaint = message;
}

double unpackedSize(std::string_view packed) {
    z_stream stream{};
    inflateInit(&stream);
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
    stream.avail_in = static_cast<uInt>(packed.size());
    std::vector<Bytef> sink(1U << 16U);
    int status = Z_OK;
    while (status == Z_OK && static_cast<double>(stream.total_out) <= mostFileBytes) {
        stream.next_out = sink.data();
        stream.avail_out = static_cast<uInt>(sink.size());
        status = inflate(&stream, Z_NO_FLUSH);
    }
    inflateEnd(&stream);
    if (status != Z_OK && status != Z_STREAM_END) throw InputError("the MAT file's compressed data are damaged");
    return static_cast<double>(stream.total_out);
}

/// Walks the top-level elements, because matio reads a cut or damaged version 5 file without a word.
void checkMatIsWhole(std::string_view bytes) {
    constexpr std::size_t headerSize = 128;
    const std::string_view order = bytes.size() < headerSize ? "" : bytes.substr(126, 2);
    if (order != "IM" && order != "MI") throw InputError("this is not a MAT file of version 5 to 7.3");
    if (bytes[order == "IM" ? 125 : 124] == 2) return;  // version 7.3 is HDF5, which checks itself

    double total = 0;
    for (bytes.remove_prefix(headerSize); !bytes.empty();) {
        std::array<double, 2> tag{};
        if (bytes.size() >= 8) decodeNumbers(bytes, {NumberType::Kind::Unsigned, 4, order == "MI"}, tag);
        const auto size = static_cast<std::size_t>(tag[1]);
        if (8 + size > bytes.size()) throw InputError("the MAT file is cut short");
        total += tag[0] == static_cast<int>(MAT_T_COMPRESSED) ? unpackedSize(bytes.substr(8, size)) : tag[1];
        requireWithinFileLimit(total, "the unpacked MAT file");
        bytes.remove_prefix(8 + size);
    }
    requireMemory(3 * total, "reading the MAT file");
}

NumberType numberTypeOf(matio_types type) {
    NumberType::Kind kind = NumberType::Kind::Unsigned;
    if (type == MAT_T_DOUBLE || type == MAT_T_SINGLE) kind = NumberType::Kind::Float;
    if (type == MAT_T_INT8 || type == MAT_T_INT16 || type == MAT_T_INT32 || type == MAT_T_INT64) {
        kind = NumberType::Kind::Signed;
    }
    return {kind, Mat_SizeOf(type), std::endian::native == std::endian::big};
}

Array denseOf(const matvar_t& variable) {
    // MATLAB's first index runs fastest, so its data are ours with the axes reversed.
    Array reversed =
        Array::zeros({std::reverse_iterator(variable.dims + variable.rank), std::reverse_iterator(variable.dims)});
    const std::string_view bytes(static_cast<const char*>(variable.data),
                                 variable.data != nullptr ? variable.nbytes : 0);
    if (!reversed.values.empty()) decodeNumbers(bytes, numberTypeOf(variable.data_type), reversed.values);
    return reversed.transposed();
}

SparseArray sparseOf(const matvar_t& variable) {
    SparseArray matrix{variable.dims[0], variable.dims[1], {}};
    requireWithinFileLimit(8 * static_cast<double>(std::max(matrix.rows, matrix.columns)),
                           "one side of a sparse matrix");
    const auto* stored = static_cast<const mat_sparse_t*>(variable.data);
    if (stored == nullptr || stored->ndata == 0 || stored->data == nullptr) return matrix;
    const NumberType type = numberTypeOf(variable.data_type);
    std::vector<double> values(stored->ndata);
    decodeNumbers({static_cast<const char*>(stored->data), values.size() * type.bytes}, type, values);
    for (std::size_t column = 0; column + 1 < stored->njc; ++column) {
        for (std::size_t k = stored->jc[column]; k < stored->jc[column + 1]; ++k) {
            if (k >= stored->nir || k >= values.size() || stored->ir[k] >= matrix.rows ||
                column >= matrix.columns) {
                throw InputError("a sparse matrix in the MAT file is damaged");
            }
            matrix.entries.emplace_back(stored->ir[k], column, values[k]);
        }
    }
    return matrix;
}

/// Only keywords and numbers are wanted from strings, so anything past ASCII becomes '?'.
std::string stringOf(const matvar_t& variable) {
    const std::size_t width = std::max<std::size_t>(1, Mat_SizeOf(variable.data_type));
    std::vector<double> codes(variable.data != nullptr ? variable.nbytes / width : 0);
    decodeNumbers({static_cast<const char*>(variable.data), codes.size() * width},
                  {NumberType::Kind::Unsigned, width}, codes);
    std::string text;
    for (const double code : codes) text += code < 128 ? static_cast<char>(code) : '?';
    return text;
}

void collectVariable(matvar_t& variable, const std::string& name, Dataset& dataset, int depth) {
    if (variable.isComplex != 0 || variable.rank < 2 || variable.dims == nullptr || depth > 16) return;
    if (variable.class_type == MAT_C_STRUCT) {
        if (variable.data == nullptr || variable.dims[0] * variable.dims[1] != 1) return;
        for (unsigned i = 0; i < Mat_VarGetNumberOfFields(&variable); ++i) {
            matvar_t* field = Mat_VarGetStructFieldByIndex(&variable, i, 0);
            const char* fieldName = Mat_VarGetStructFieldnames(&variable)[i];
            if (field != nullptr && fieldName != nullptr)
                collectVariable(*field, name + "." + fieldName, dataset, depth + 1);
        }
    } else if (variable.class_type == MAT_C_SPARSE) {
        dataset.sparse[name] = sparseOf(variable);
    } else if (variable.class_type == MAT_C_CHAR) {
        dataset.texts[name] = {stringOf(variable)};
    } else if (variable.class_type >= MAT_C_DOUBLE && variable.class_type <= MAT_C_UINT64) {
        dataset.arrays[name] = denseOf(variable);
    }
}

}  // namespace

Dataset readMat(const std::string& path) {
    checkMatIsWhole(readBytes(path));
    const auto lock = lockHdf5();
    Mat_LogInitFunc("ipmscope", keepComplaint);
    matioComplaint.clear();
    const MatFile file(Mat_Open(path.c_str(), MAT_ACC_RDONLY), Mat_Close);
    if (!file) throw InputError("the MAT file is cut short or damaged");

    Dataset dataset;
    while (const MatVariable variable{Mat_VarReadNext(file.get()), Mat_VarFree}) {
        if (variable->name != nullptr && matioComplaint.empty())
            collectVariable(*variable, variable->name, dataset, 0);
    }
    if (!matioComplaint.empty()) throw InputError("the MAT file is damaged: " + inQuotes(matioComplaint));
    return dataset;
}

std::string encodeMat(const std::map<std::string, Array>& arrays) {
    return bytesWrittenBy([&](const std::string& path) {
        const auto lock = lockHdf5();
        const MatFile file(Mat_CreateVer(path.c_str(), nullptr, MAT_FT_MAT5), Mat_Close);
        for (const auto& [name, array] : arrays) {
            std::vector<std::size_t> shape = array.shape;
            while (shape.size() < 2) shape.push_back(1);
            Array columnMajor = array.transposed();
            const MatVariable variable(
                Mat_VarCreate(name.c_str(), MAT_C_DOUBLE, MAT_T_DOUBLE, static_cast<int>(shape.size()),
                              shape.data(), columnMajor.values.data(), 0),
                Mat_VarFree);
            if (!file || !variable || Mat_VarWrite(file.get(), variable.get(), MAT_COMPRESSION_NONE) != 0) {
                throw InputError("cannot write the temporary file " + path);
            }
        }
    });
}

}  // namespace ipmscope
