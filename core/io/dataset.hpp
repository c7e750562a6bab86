#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/support/triplet.hpp"

namespace ipmscope {

class LinearOperator;

/// Numbers with a shape. The last index runs fastest.
struct Array {
    std::vector<std::size_t> shape;
    std::vector<double> values;

    static Array scalar(double value) { return {{}, {value}}; }
    static Array list(std::vector<double> values) { return {{values.size()}, std::move(values)}; }
    /// Zeros, after checking the size against the limits.
    static Array zeros(std::vector<std::size_t> shape);

    /// The shape without its axes of length 1.
    std::vector<std::size_t> extents() const;
    /// With the order of the axes reversed.
    Array transposed() const;
    /// Of a three-dimensional array, what lies at `index` along `axis`.
    Array plane(std::size_t axis, std::size_t index) const;

    bool operator==(const Array&) const = default;
};

/// Such as "280 × 720".
std::string shapeText(const std::vector<std::size_t>& shape);

struct SparseArray {
    std::size_t rows = 0;
    std::size_t columns = 0;
    std::vector<Triplet> entries;

    Array dense() const;

    bool operator==(const SparseArray&) const = default;
};

/// Something in a file that gives no real numbers.
struct Unreadable {
    /// Follows its name and "is", as "a function handle" does.
    std::string what;
    /// Only of numbers, which the user may well have meant.
    std::optional<std::vector<std::size_t>> shape{};

    static Unreadable complex(std::vector<std::size_t> shape);
    static Unreadable brokenLink(const std::string& target);
    [[noreturn]] void refuse(const std::string& name) const;

    bool operator==(const Unreadable&) const = default;
};

/// Named plain data: what a file holds, and what a study keeps of it.
struct Dataset {
    std::map<std::string, Array> arrays;
    std::map<std::string, SparseArray> sparse;
    std::map<std::string, std::vector<std::string>> texts;
    /// Only readers fill this in; a study does not keep it.
    std::map<std::string, Unreadable> unreadable{};
    /// Matrices that a program has supplied as functions. A study cannot keep them.
    std::map<std::string, std::shared_ptr<const LinearOperator>> operators{};

    /// These throw an InputError that names what is missing or misshapen.
    const Array& array(const std::string& name) const;
    const std::vector<double>& list(const std::string& name, std::size_t size) const;
    /// A single number, also where it is stored as text.
    double number(const std::string& name) const;
    /// A matrix, whether it is stored sparse or dense.
    SparseArray matrix(const std::string& name) const;

    bool has(const std::string& name) const {
        return arrays.contains(name) || sparse.contains(name) || texts.contains(name);
    }
    /// Empty if there are none.
    std::vector<std::string> lines(const std::string& name) const;

    bool operator==(const Dataset&) const = default;
};

}  // namespace ipmscope
