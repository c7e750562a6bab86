#pragma once

#include <memory>
#include <optional>

#include "core/io/dataset.hpp"
#include "core/io/file.hpp"
#include "core/io/stacks/plane_cache.hpp"
#include "core/io/table/table.hpp"

namespace ipmscope {

class Hdf5File;
struct MrcHeader;
struct RawStack;
class Scaling;
class TiffFile;

/// "FILE" or "FILE:NAME". A file whose own name has a colon wins.
struct ArrayAddress {
    explicit ArrayAddress(const std::string& text);

    std::string path;
    std::string name;
};

/// The arrays in a file of any format that we read. Errors and notices do not name the file; see `namingFile` and
/// `addNotices`.
class ArrayFile {
public:
    /// `use` matters only to text and workbooks.
    explicit ArrayFile(const std::string& path, TableUse use = {});

    /// A file that can hold only one array calls it "".
    const std::map<std::string, std::vector<std::size_t>>& shapes() const { return shapes_; }
    FileFormat format() const { return format_; }
    /// All that has been read so far: everything, except for HDF5, TIFF and stacks in NPY and MRC.
    const Dataset& contents() const { return contents_; }
    /// Whether there is such an array. Throws an InputError if the name is there, but gives no real numbers.
    bool holds(const std::string& name) const;

    /// The names of the arrays with from `leastAxes` to `mostAxes` axes longer than 1; one name for each array.
    std::vector<std::string> candidates(std::size_t leastAxes, std::size_t mostAxes) const;
    /// Of the names that lead to one array, only the first.
    std::vector<std::string> withoutAliases(std::vector<std::string> names) const;
    /// All names of this array, with `name` first.
    std::vector<std::string> aliasesOf(const std::string& name) const;
    /// The full name of the array `wanted`, or if that is empty, of the only candidate. Otherwise throws an
    /// InputError that lists what there is. An array that we cannot read, such as a complex one, is a candidate
    /// too.
    std::string choose(const std::string& wanted, std::size_t leastAxes, std::size_t mostAxes) const;

    /// The true values, where the file says how to scale the stored ones.
    Array read(const std::string& name) const;
    /// The plane at `index` along an axis of a three-dimensional array.
    Array readSlice(const std::string& name, std::size_t index, std::size_t axis = 1) const;
    /// How many planes along this axis have to be gone through to read one of them.
    std::size_t planesReadTogether(const std::string& name, std::size_t axis) const;
    /// For when the slices up to `end` will be asked for in order.
    void readAheadTo(std::size_t end) { planes_.readAheadTo(end); }

    /// Null for other formats.
    const MrcHeader* mrcHeader() const { return mrc_.get(); }
    /// What else is known of an array that came from a table, without its numbers; otherwise empty.
    Table tableOf(const std::string& name) const;
    /// What the user should know of how this array is read. If it was not `named`, also what was passed over for
    /// it.
    std::vector<std::string> notices(const std::string& name, bool named) const;

private:
    void listHdf5();
    void openMrc();
    Scaling scalingOf(const Hdf5File& file, const std::string& name) const;
    void readArchive(TableUse use);
    void addTable(const std::string& name, Table table);
    [[noreturn]] void failToChoose(const std::string& wanted, const std::vector<std::string>& alike,
                                   bool list) const;

    std::string path_;
    FileFormat format_;
    Dataset contents_;
    std::map<std::string, std::vector<std::size_t>> shapes_;
    std::map<std::string, Table> tables_;
    /// What each name in an HDF5 file leads to, since links give one array several.
    std::map<std::string, std::string> targets_;
    std::shared_ptr<const TiffFile> tiff_;
    std::shared_ptr<const RawStack> raw_;
    std::shared_ptr<const MrcHeader> mrc_;
    mutable PlaneCache planes_;
};

/// A list of finite numbers from a file.
struct NumberList {
    /// From "FILE[:NAME]". Errors name the file and `option`.
    NumberList(const std::string& address, const std::string& option, TableUse::Kind kind);

    /// 0 while the first number may be a heading.
    std::size_t certainLength() const { return firstMayBeHeading ? 0 : values.size(); }
    /// Drops a first number that may be a heading, if `length` are wanted and it is the one too many.
    void fitTo(std::size_t length);

    std::string path;
    std::vector<double> values;
    std::string angleUnit;
    bool firstMayBeHeading = false;
    std::vector<std::string> notices;
};

/// "deg" or "rad", as a dataset's attribute says; otherwise empty.
std::string angleUnitOf(const Hdf5File& file, const std::string& name);

}  // namespace ipmscope
