#pragma once

#include <cstdint>
#include <mutex>
#include <optional>
#include <span>

#include "core/io/dataset.hpp"

namespace ipmscope {

/// Neither HDF5 nor matio, which builds on it, may be used by two threads at once.
std::unique_lock<std::recursive_mutex> lockHdf5();

/// What a name in an HDF5 file leads to.
struct Hdf5Entry {
    enum class Kind { Group, Numbers, Complex, Other, BrokenLink };

    Kind kind = Kind::Other;
    std::vector<std::size_t> shape{};
    /// The same for all names of one object. Of a broken link, where it points.
    std::string target{};
};

/// An HDF5 file to read, or one that is built in memory. Every failure is an InputError.
class Hdf5File {
public:
    /// A new, empty file in memory.
    Hdf5File();
    explicit Hdf5File(const std::string& path);
    /// A new, empty file on disk.
    struct Anew {};
    Hdf5File(const std::string& path, Anew /*tag*/);
    ~Hdf5File();
    Hdf5File(const Hdf5File&) = delete;
    Hdf5File& operator=(const Hdf5File&) = delete;

    bool has(const std::string& name) const;
    /// The names directly in a group, in alphabetical order; none if it is missing.
    std::vector<std::string> children(const std::string& group) const;
    /// Every name, also those behind soft and external links.
    std::map<std::string, Hdf5Entry> entries() const;
    /// Notes in the ReadLog each file that holds a part of this one.
    void noteLinkedFiles() const;

    Array read(const std::string& name) const;
    /// So many of a dataset's planes along `axis`, from `first` on.
    Array readPlanes(const std::string& name, std::size_t axis, std::size_t first, std::size_t count) const;
    /// The shape of the pieces in which a dataset is stored; empty if it has none.
    std::vector<std::size_t> chunkOf(const std::string& name) const;
    /// Whether a part of the dataset was never written, and so reads as its fill value.
    bool hasGaps(const std::string& name) const;
    std::vector<std::string> readTexts(const std::string& name) const;
    std::optional<std::string> attribute(const std::string& object, const std::string& name) const;
    std::optional<double> numberAttribute(const std::string& object, const std::string& name) const;
    /// Empty if there is none, or it holds no numbers.
    std::vector<double> numbersAttribute(const std::string& object, const std::string& name) const;

    /// These make the groups above `name` as needed. Numbers carry a checksum.
    void write(const std::string& name, const Array& array);
    void write(const std::string& name, const std::vector<std::size_t>& shape, std::span<const float> values);
    void writeTexts(const std::string& name, const std::vector<std::string>& texts);
    void setAttribute(const std::string& object, const std::string& name, const std::string& text);
    void setAttribute(const std::string& object, const std::string& name, double value);
    /// Makes a dataset of doubles without writing them, and returns where in the file they belong.
    std::size_t setAside(const std::string& name, const std::vector<std::size_t>& shape);

    /// Ends a new file. If it is in memory, this returns its bytes.
    std::string close();

private:
    void writeNumbers(const std::string& name, const std::vector<std::size_t>& shape, std::int64_t type,
                      const void* values);

    std::unique_lock<std::recursive_mutex> lock_ = lockHdf5();
    std::string image_;
    std::int64_t id_ = -1;
};

}  // namespace ipmscope
