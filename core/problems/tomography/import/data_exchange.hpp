#pragma once

#include "core/io/hdf5/hdf5_file.hpp"
#include "core/problems/tomography/import/frame_stack.hpp"

namespace ipmscope {

inline constexpr const char* exchangeData = "exchange/data";

/// Whether this is "data" in a group such as "exchange" or "exchange_2".
bool isExchangeData(const std::string& name);

/// A scan in HDF5's Data Exchange layout. Each dataset's attribute "axes" gives the order of its axes, which is
/// theta:y:x without one.
class DataExchange {
public:
    struct Angles {
        std::vector<double> values;
        std::string unit;
    };

    /// `name` is that of the projections, and the user's `axes` win over the file's. What is decided in reading is
    /// added to `notices`.
    DataExchange(const ArrayFile& file, const std::string& path, std::string name,
                 const std::optional<StackAxes>& axes, std::vector<std::string>& notices);

    const std::vector<std::size_t>& shape() const { return file_.shapes().at(name_); }
    std::size_t slices() const;

    /// With the angles first.
    Array sinogram(std::size_t slice) const;
    /// The mean of the frames of the field "white" or "dark", if there is one.
    std::optional<Array> meanField(const std::string& field, std::size_t slice) const;
    /// Each is absent unless there are whole frames.
    std::optional<FrameStack> projectionFrames() const { return framesOf(name_, order_); }
    std::optional<FrameStack> fieldFrames(const std::string& field) const;
    /// A broken link to them is an error only if they are `needed`.
    std::optional<Angles> angles(bool needed) const;

private:
    std::optional<FrameStack> framesOf(const std::string& name, std::string order) const;
    std::optional<std::string> declaredOrder(const std::string& name) const;
    std::string orderOfField(const std::string& name) const;
    bool isPlaceholder(const std::string& name, const Array& frames) const;
    std::optional<Array> constantField(const std::string& field) const;
    bool fitsProjections(const std::vector<std::size_t>& lengths, const std::string& order) const;
    Array readPlane(const std::string& name, std::string order, std::size_t slice) const;

    const ArrayFile& file_;
    Hdf5File attributes_;
    std::string name_;
    std::vector<std::string>& notices_;
    /// A letter for each axis of the projections: 't' for the angle or frame, 'y' for the slice and 'x' for the
    /// bin.
    std::string order_;
    bool isOrderGiven_;
};

}  // namespace ipmscope
