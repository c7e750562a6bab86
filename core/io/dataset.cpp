#include "core/io/dataset.hpp"

#include <fmt/format.h>

#include <array>

#include "core/support/error.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

Array Array::zeros(std::vector<std::size_t> shape) {
    double count = 1;
    for (const std::size_t length : shape) count *= static_cast<double>(length);
    const std::string what = "an array of " + shapeText(shape) + " numbers";
    requireWithinFileLimit(count * sizeof(double), what);
    requireMemory(2 * count * sizeof(double), what);
    return {std::move(shape), std::vector<double>(static_cast<std::size_t>(count))};
}

std::vector<std::size_t> Array::extents() const {
    std::vector<std::size_t> lengths = shape;
    std::erase(lengths, 1);
    return lengths;
}

Array Array::transposed() const {
    Array result{{shape.rbegin(), shape.rend()}, std::vector<double>(values.size())};
    std::vector<std::size_t> stride(shape.size(), 1);
    for (std::size_t axis = 1; axis < shape.size(); ++axis) stride[axis] = stride[axis - 1] * shape[axis - 1];
    std::vector<std::size_t> index(shape.size());
    std::size_t target = 0;
    for (const double value : values) {
        result.values[target] = value;
        for (std::size_t axis = shape.size(); axis-- > 0;) {
            target += stride[axis];
            if (++index[axis] < shape[axis]) break;
            target -= stride[axis] * shape[axis];
            index[axis] = 0;
        }
    }
    return result;
}

Array Array::plane(std::size_t axis, std::size_t index) const {
    const std::array<std::size_t, 3> stride{shape.at(1) * shape.at(2), shape[2], 1};
    const std::size_t down = axis == 0 ? 1 : 0;
    const std::size_t across = axis == 2 ? 1 : 2;
    Array result = zeros({shape[down], shape[across]});
    auto out = result.values.begin();
    for (std::size_t i = 0; i < shape[down]; ++i) {
        for (std::size_t j = 0; j < shape[across]; ++j)
            *out++ = values[index * stride.at(axis) + i * stride[down] + j * stride[across]];
    }
    return result;
}

std::string shapeText(const std::vector<std::size_t>& shape) {
    std::vector<std::string> lengths;
    lengths.reserve(shape.size());
    for (const std::size_t length : shape) lengths.push_back(std::to_string(length));
    return shape.empty() ? "1" : join(lengths, " × ");
}

Array SparseArray::dense() const {
    Array array = Array::zeros({rows, columns});
    for (const Triplet& entry : entries) array.values[entry.row * columns + entry.column] += entry.value;
    return array;
}

Unreadable Unreadable::complex(std::vector<std::size_t> shape) {
    return {"complex; only real numbers can be used", std::move(shape)};
}

Unreadable Unreadable::brokenLink(const std::string& target) {
    return {"a link to " + target + ", which is missing or damaged"};
}

void Unreadable::refuse(const std::string& name) const {
    throw InputError(fmt::format("{} is {}", name.empty() ? "the array" : inQuotes(name), what));
}

const Array& Dataset::array(const std::string& name) const {
    if (unreadable.contains(name)) unreadable.at(name).refuse(name);
    const auto found = arrays.find(name);
    if (found == arrays.end()) throw InputError("there is no array of real numbers called " + inQuotes(name));
    return found->second;
}

const std::vector<double>& Dataset::list(const std::string& name, std::size_t size) const {
    const Array& found = array(name);
    if (found.values.size() != size || (size > 0 && found.extents().size() > 1)) {
        throw InputError(
            fmt::format("{} is {}, but should list {} numbers", inQuotes(name), shapeText(found.shape), size));
    }
    return found.values;
}

double Dataset::number(const std::string& name) const {
    if (!texts.contains(name)) return list(name, 1).front();
    const std::string text = join(texts.at(name), " ");
    if (const auto value = parseNumber(text)) return *value;
    throw InputError(fmt::format("{} is {}, but should be a number", inQuotes(name), inQuotes(text)));
}

SparseArray Dataset::matrix(const std::string& name) const {
    if (sparse.contains(name)) return sparse.at(name);
    const Array& dense = array(name);
    if (dense.shape.size() != 2) {
        throw InputError(fmt::format("{} is {}, but should be a matrix", inQuotes(name), shapeText(dense.shape)));
    }
    SparseArray result{dense.shape[0], dense.shape[1], {}};
    for (std::size_t k = 0; k < dense.values.size(); ++k) {
        if (dense.values[k] != 0)
            result.entries.emplace_back(k / result.columns, k % result.columns, dense.values[k]);
    }
    return result;
}

std::vector<std::string> Dataset::lines(const std::string& name) const {
    return texts.contains(name) ? texts.at(name) : std::vector<std::string>();
}

}  // namespace ipmscope
