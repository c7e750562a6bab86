#pragma once

#include "core/io/dataset.hpp"

namespace ipmscope {

class Hdf5File;

/// How the stored numbers of a dataset give its true ones: (stored + offset) × factor, as NeXus has it.
class Scaling {
public:
    using Shapes = std::map<std::string, std::vector<std::size_t>>;

    /// `names` are all those of one dataset, and `shapes` those of the file's numbers. Throws an InputError for a
    /// scaling that cannot be applied.
    Scaling(const Hdf5File& file, const Shapes& shapes, const std::vector<std::string>& names);

    /// To a part of the dataset that has all its axes, and begins at `first` along the first one.
    void apply(Array& part, std::size_t first) const;
    /// Empty if it changes nothing.
    std::string notice(const std::string& name) const;

private:
    bool findFields(const Hdf5File& file, const Shapes& shapes, const std::string& name);
    void findAttributes(const Hdf5File& file, const std::string& name);
    bool changesNothing() const;

    /// One number, or one for each index along the first axis.
    std::vector<double> offsets_{0};
    std::vector<double> factors_{1};
};

}  // namespace ipmscope
