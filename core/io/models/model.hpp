#pragma once

#include "core/io/dataset.hpp"

namespace ipmscope {

/// An LP or QP as its author wrote it: optimise constant + cᵀx + ½xᵀQx with rowLower ≤ Ax ≤ rowUpper and
/// lower ≤ x ≤ upper.
struct Model {
    bool maximise = false;
    double constant = 0;
    std::vector<double> c;
    std::vector<Triplet> Q;  ///< both triangles; entries that share a place are summed, as in A
    std::vector<Triplet> A;
    std::vector<double> rowLower;
    std::vector<double> rowUpper;
    std::vector<double> lower;
    std::vector<double> upper;
    std::vector<std::string> variableNames;
    std::vector<std::string> rowNames;
    /// What the reader decided for the user, such as relaxing integers.
    std::vector<std::string> notices;

    std::size_t addVariable(std::string name, double cost, double least, double most);
    std::size_t addRow(std::string name, double least, double most);
};

Dataset datasetOf(const Model& model);

/// Reads the layouts that files of arrays have, one of which is `datasetOf`'s, and checks that the parts fit.
Model modelOf(const Dataset& dataset);

/// Whether the names are those of one of the layouts.
bool holdsModel(const std::vector<std::string>& names);
/// Of all layouts.
std::vector<std::string> partNamesOfModels();
/// A sentence on the layouts, and on the names that a file has in their place.
std::string expectedNamesOfModel(const std::vector<std::string>& found);

/// Files write infinity as 1e20, 1e30 or more.
double boundFromFile(double value);

}  // namespace ipmscope
