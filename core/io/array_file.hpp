#pragma once

#include <optional>

#include "core/io/dataset.hpp"
#include "core/io/file.hpp"

namespace ipmscope {

/// "FILE" or "FILE:NAME". A file whose own name has a colon wins.
struct ArrayAddress {
    explicit ArrayAddress(const std::string& text);

    std::string path;
    std::string name;
};

/// The arrays in a file of any format that we read. Errors do not name the file; see `namingFile`.
class ArrayFile {
public:
    explicit ArrayFile(const std::string& path);

    /// A file that can hold only one array calls it "".
    const std::map<std::string, std::vector<std::size_t>>& shapes() const { return shapes_; }
    FileFormat format() const { return format_; }
    /// All that has been read so far: everything, except for HDF5 and TIFF.
    const Dataset& contents() const { return contents_; }

    /// The names of the arrays with from `leastAxes` to `mostAxes` axes longer than 1.
    std::vector<std::string> candidates(std::size_t leastAxes, std::size_t mostAxes) const;
    /// The full name of the array `wanted`, or if that is empty, of the only candidate. Otherwise throws an
    /// InputError that lists what there is.
    std::string choose(const std::string& wanted, std::size_t leastAxes, std::size_t mostAxes) const;

    Array read(const std::string& name) const;
    /// The plane at `index` along the middle axis of a three-dimensional array.
    Array readSlice(const std::string& name, std::size_t index) const;

private:
    std::string path_;
    FileFormat format_;
    Dataset contents_;
    std::map<std::string, std::vector<std::size_t>> shapes_;
};

/// The list of finite numbers at "FILE[:NAME]". Errors name the file and `option`.
std::vector<double> readList(const std::string& address, const std::string& option);

}  // namespace ipmscope
