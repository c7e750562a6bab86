#pragma once

#include "core/io/models/model.hpp"

namespace ipmscope {

/// The entries of Q as a QPS file lists them. Only the whole list tells whether it is one triangle or both.
class QuadraticSection {
public:
    void add(Triplet entry, std::size_t line);

    /// QUADOBJ and QSECTION give each entry off the diagonal once, on either side. One that gives all of them on
    /// both sides is read as the whole matrix, and a mixture is added up; either gets a notice.
    void addAsTriangle(Model& model) const;
    /// QMATRIX, which must be symmetric.
    void addAsFullMatrix(Model& model) const;

private:
    using Place = std::pair<std::size_t, std::size_t>;

    struct Sum {
        double value = 0;
        std::size_t line = 0;
    };

    const Sum* mirrorOf(Place place) const;
    /// The first entry whose mirror is missing or has another value.
    const std::pair<const Place, Sum>* firstAsymmetric() const;

    std::map<Place, Sum> sums_;
};

}  // namespace ipmscope
