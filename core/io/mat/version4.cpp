#include <array>

#include "core/io/binary_numbers.hpp"
#include "core/io/file.hpp"
#include "core/io/mat/matio_handles.hpp"
#include "core/io/mat/versions.hpp"
#include "core/io/sparse_storage.hpp"
#include "core/support/error.hpp"
#include "core/support/limits.hpp"

namespace ipmscope {
namespace {

/// The size of the variable that `bytes` begin with, if they begin with a sound header.
std::optional<double> sizeOfMat4Variable(std::string_view bytes) {
    constexpr std::size_t headerSize = 20;
    constexpr std::array widths{8, 4, 4, 2, 2, 1};
    for (const bool bigEndian : {false, true}) {
        std::array<double, 5> header{};
        if (bytes.size() < headerSize) break;
        decodeNumbers(bytes, {NumberType::Kind::Unsigned, 4, bigEndian}, header);
        const auto [type, rows, columns, imaginary, nameSize] = header;
        // The type's decimal digits are the byte order, a zero, the kind of number and the kind of matrix.
        const auto digits = static_cast<std::size_t>(type);
        const std::size_t number = digits / 10 % 10;
        const std::size_t nameEnd = headerSize + static_cast<std::size_t>(nameSize) - 1;
        if (digits / 100 == (bigEndian ? 10 : 0) && number < widths.size() && digits % 10 <= 2 && imaginary <= 1 &&
            nameSize >= 2 && bytes.find('\0', headerSize) == nameEnd) {
            return headerSize + nameSize + rows * columns * (1 + imaginary) * widths[number];
        }
    }
    return std::nullopt;
}

std::vector<double> numbersAt(const void* data, std::size_t count, NumberType type) {
    std::vector<double> values(count);
    if (count > 0)
        decodeNumbers({static_cast<const char*>(data), data != nullptr ? count * type.bytes : 0}, type, values);
    return values;
}

void collectMat4(const matvar_t& variable, Dataset& dataset) {
    const std::string name = variable.name;
    const std::size_t rows = variable.dims[0];
    const std::size_t columns = variable.dims[1];
    // matio gives all numbers as doubles, and characters as bytes.
    const NumberType doubles = nativeType(NumberType::Kind::Float, sizeof(double));
    if (variable.isComplex != 0) {
        dataset.unreadable[name] = Unreadable::complex({rows, columns});
    } else if (variable.class_type == MAT_C_CHAR) {
        dataset.texts[name] = {matText(numbersAt(variable.data, rows * columns, {NumberType::Kind::Unsigned, 1}))};
    } else if (variable.class_type == MAT_C_SPARSE) {
        SparseArray& matrix = dataset.sparse[name] =
            emptySparse(static_cast<double>(rows), static_cast<double>(columns));
        const auto* stored = static_cast<const mat_sparse_t*>(variable.data);
        if (stored == nullptr) return;
        const NumberType indices = nativeType(NumberType::Kind::Unsigned, sizeof(*stored->ir));
        addCompressedColumns(matrix, numbersAt(stored->jc, stored->njc, indices),
                             numbersAt(stored->ir, stored->nir, indices),
                             numbersAt(stored->data, stored->ndata, doubles));
    } else {
        dataset.arrays[name] =
            Array{{columns, rows}, numbersAt(variable.data, rows * columns, doubles)}.transposed();
    }
}

}  // namespace

bool beginsAsMat4(std::string_view bytes) {
    return sizeOfMat4Variable(bytes).has_value();
}

Dataset readMat4(const std::string& path, std::string_view bytes) {
    const char* const damaged = "the MAT file is cut short or damaged";
    requireMemory(10 * static_cast<double>(bytes.size()), "reading the MAT file");
    const auto lock = lockMatio();
    errno = 0;
    const MatFile file(Mat_Open(path.c_str(), MAT_ACC_RDONLY), Mat_Close);
    if (!file) throwIfSystemFailed();
    Dataset dataset;
    while (!bytes.empty()) {
        // matio takes a variable that is cut short for the end of the file.
        const std::optional<double> size = sizeOfMat4Variable(bytes);
        if (!file || !size || *size > static_cast<double>(bytes.size())) throw InputError(damaged);
        bytes.remove_prefix(static_cast<std::size_t>(*size));
        const MatVariable variable(Mat_VarReadNext(file.get()), Mat_VarFree);
        if (!variable) throwIfSystemFailed();
        if (!variable || variable->name == nullptr || variable->rank != 2) throw InputError(damaged);
        collectMat4(*variable, dataset);
    }
    return dataset;
}

}  // namespace ipmscope
