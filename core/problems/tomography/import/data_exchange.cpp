#include "core/problems/tomography/import/data_exchange.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/table/headings.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::vector<std::string> axisNames(std::string axes) {
    std::ranges::replace_if(
        axes, [](char letter) { return std::string_view(":,;[]'\"").find(letter) != std::string_view::npos; }, ' ');
    const std::vector<std::string_view> names = words(axes);
    return {names.begin(), names.end()};
}

char letterOfAxis(const std::string& axis) {
    const std::string name = lowerCase(axis);
    if (table::namesAngle(name) || name.starts_with("frame")) return 't';
    if (name == "x" || name.ends_with("_x") || name.starts_with("col")) return 'x';
    return name == "y" || name == "z" || name.ends_with("_y") || name.starts_with("row") ||
                   name.starts_with("slice")
               ? 'y'
               : '?';
}

}  // namespace

bool isExchangeData(const std::string& name) {
    const std::vector<std::string_view> parts = split(name, '/');
    return parts.size() > 1 && parts.back() == "data" && parts[parts.size() - 2].starts_with("exchange");
}

DataExchange::DataExchange(const ArrayFile& file, const std::string& path, std::string name,
                           const std::optional<StackAxes>& axes, std::vector<std::string>& notices)
    : file_(file), attributes_(path), name_(std::move(name)), notices_(notices), isOrderGiven_(axes.has_value()) {
    if (shape().size() > 3)
        throw InputError(
            fmt::format("{} is {}, but should have two or three axes", inQuotes(name_), shapeText(shape())));
    if (axes) {
        StackAxes::requireFit(shape());
        order_ = "ttt";
        order_[axes->slices] = 'y';
        order_[axes->bins] = 'x';
        return;
    }
    order_ = declaredOrder(name_).value_or(shape().size() == 3 ? "tyx" : "tx");
    if (order_.find('t') == std::string::npos)
        throw InputError(inQuotes(name_) + " is one frame: its axes do not include theta");
}

std::size_t DataExchange::slices() const {
    return shape().size() == 3 ? shape()[order_.find('y')] : 1;
}

std::optional<std::string> DataExchange::declaredOrder(const std::string& name) const {
    const std::string axes = attributes_.attribute(name, "axes").value_or("");
    std::string order;
    for (const std::string& axis : axisNames(axes)) order += letterOfAxis(axis);
    const std::size_t rank = file_.shapes().at(name).size();
    // Writers also put the usual attribute on a single frame or slice, where it says nothing.
    if (order.empty() || rank < 2 || (rank == 2 && order == "tyx")) return std::nullopt;

    // Axes with other names take the places that are left, in the usual order.
    std::string full = order;
    for (const char letter : std::string_view(rank == 3 ? "tyx" : "xt")) {
        if (full.find(letter) == std::string::npos && full.find('?') != std::string::npos)
            full[rank == 3 ? full.find('?') : full.rfind('?')] = letter;
    }
    const auto isOnce = [&](char letter) { return std::ranges::count(full, letter) == 1; };
    if (full.size() != rank || rank > 3 || !isOnce('x') || !std::ranges::all_of(full, isOnce)) {
        throw InputError(
            fmt::format("{} is {}, which its axes {} do not describe; they should be theta, y and x in any order",
                        inQuotes(name), shapeText(file_.shapes().at(name)), inQuotes(axes)));
    }
    if (std::ranges::count(order, '?') > 1) {
        notices_.push_back(
            fmt::format("The axes {} of {} are not all known; the angle is taken to come before y, and y before x.",
                        inQuotes(axes), inQuotes(name)));
    }
    return full;
}

bool DataExchange::fitsProjections(const std::vector<std::size_t>& lengths, const std::string& order) const {
    for (std::size_t axis = 0; axis < order.size(); ++axis) {
        if (order[axis] != 't' && lengths[axis] != (order[axis] == 'y' ? slices() : shape()[order_.find('x')]))
            return false;
    }
    return order.size() == lengths.size();
}

std::string DataExchange::orderOfField(const std::string& name) const {
    const std::vector<std::size_t>& lengths = file_.shapes().at(name);
    std::vector<std::string> orders{"tyx", order_};
    if (lengths.size() < 2) orders = {lengths.empty() ? "" : "x"};
    if (lengths.size() == 2) {
        // One frame of a stack, or the frames of a single slice.
        const char other = slices() > 1 ? 'y' : 't';
        orders = {{other, 'x'},
                  order_.find('x') < order_.find(other) ? std::string{'x', other} : std::string{other, 'x'}};
    }
    // The user has overruled what the projections declare, and so a field that declares the same.
    const bool followsUser =
        isOrderGiven_ && (!attributes_.attribute(name, "axes") ||
                          attributes_.attribute(name, "axes") == attributes_.attribute(name_, "axes") ||
                          !attributes_.attribute(name_, "axes"));
    if (const auto declared = followsUser ? std::nullopt : declaredOrder(name)) orders = {*declared};
    std::erase_if(orders, [&](const std::string& order) {
        return order.size() != lengths.size() || !fitsProjections(lengths, order);
    });
    if (orders.empty()) {
        throw InputError(fmt::format("{} is {}, which does not fit the {} of {}", inQuotes(name),
                                     shapeText(lengths), shapeText(shape()), inQuotes(name_)));
    }
    if (followsUser) return orders.back();
    if (orders.front() != orders.back() && Array{lengths, {}}.extents().size() > 1) {
        throw InputError(fmt::format(
            "{} is {}, which could be in the usual order or in that of {}; give it the attribute 'axes'",
            inQuotes(name), shapeText(lengths), inQuotes(name_)));
    }
    return orders.front();
}

/// Frames by bins.
Array DataExchange::readPlane(const std::string& name, std::string order, std::size_t slice) const {
    const std::size_t sliceAxis = order.find('y');
    Array plane = order.size() == 3 ? file_.readSlice(name, slice, sliceAxis) : file_.read(name);
    if (order.size() == 3) order.erase(sliceAxis, 1);
    if (order.size() < 2) return {{1, plane.values.size()}, plane.values};
    if (order.front() == 'x') plane = plane.transposed();
    if (order.find('y') == std::string::npos) return plane;
    if (slice >= plane.shape[0]) throw InputError(fmt::format("{} has no slice {}", inQuotes(name), slice));
    return Array{{plane.shape[0], 1, plane.shape[1]}, plane.values}.plane(0, slice);
}

Array DataExchange::sinogram(std::size_t slice) const {
    return readPlane(name_, order_, slice);
}

/// Where no fields were taken, the APS writes one frame of zeros, and a number to use in their place.
bool DataExchange::isPlaceholder(const std::string& name, const Array& frames) const {
    const auto isBlank = [](const Array& array) {
        return std::ranges::count(array.values, 0) == std::ssize(array.values);
    };
    return frames.shape[0] == 1 && isBlank(frames) && isBlank(file_.read(name));
}

std::optional<Array> DataExchange::constantField(const std::string& field) const {
    const std::string word = field == "white" ? "flat" : "dark";
    const std::string name = fmt::format("{0}process/acquisition/{1}_fields/{1}_field_value",
                                         name_.substr(0, name_.rfind('/', name_.rfind('/') - 1) + 1), word);
    const std::vector<double> values =
        file_.shapes().contains(name) ? file_.read(name).values : std::vector<double>();
    if (values.empty() || !(values[0] > 0) || !std::isfinite(values[0])) return std::nullopt;
    notices_.push_back(
        fmt::format("No {} field was taken, so the value {:g} of {} is used.", word, values[0], name));
    return Array::list(std::vector(shape()[order_.find('x')], values[0]));
}

std::optional<Array> DataExchange::meanField(const std::string& field, std::size_t slice) const {
    const std::string name = name_ + "_" + field;
    if (!file_.holds(name) || std::ranges::count(file_.shapes().at(name), 0) > 0) return constantField(field);
    const Array frames = readPlane(name, orderOfField(name), slice);
    if (isPlaceholder(name, frames)) {
        if (auto constant = constantField(field)) return constant;
        if (field == "white") {
            notices_.push_back(inQuotes(name) + " is one frame of zeros, so it is not used as the flat field.");
            return std::nullopt;
        }
    }
    for (const std::string& notice : file_.notices(name, true)) notices_.push_back(notice);
    // A single number stands for every bin.
    Array mean = Array::zeros({shape()[order_.find('x')]});
    for (std::size_t frame = 0; frame < frames.shape[0]; ++frame) {
        for (std::size_t bin = 0; bin < mean.values.size(); ++bin)
            mean.values[bin] += frames.values[frame * frames.shape[1] + bin % frames.shape[1]] /
                                static_cast<double>(frames.shape[0]);
    }
    return mean;
}

std::optional<FrameStack> DataExchange::framesOf(const std::string& name, std::string order) const {
    if (order.find('y') == std::string::npos) return std::nullopt;
    if (order.size() == 2) order.insert(order.begin(), 't');
    return FrameStack{&file_, name, nullptr, {order.find('t'), order.find('y'), order.find('x')}};
}

std::optional<FrameStack> DataExchange::fieldFrames(const std::string& field) const {
    const std::string name = name_ + "_" + field;
    if (!file_.holds(name) || std::ranges::count(file_.shapes().at(name), 0) > 0) return std::nullopt;
    return framesOf(name, orderOfField(name));
}

std::optional<DataExchange::Angles> DataExchange::angles(bool needed) const {
    const std::string group = name_.substr(0, name_.rfind('/') + 1);
    std::string name = group + "theta";
    // The attribute "axes" may name another dataset for them.
    const std::vector<std::string> axes = axisNames(attributes_.attribute(name_, "axes").value_or(""));
    const auto ofAngle = isOrderGiven_ ? std::ranges::find(axes, 't', letterOfAxis) - axes.begin()
                                       : static_cast<std::ptrdiff_t>(order_.find('t'));
    if (axes.size() == order_.size() && ofAngle < std::ssize(axes) &&
        file_.shapes().contains(group + axes.begin()[ofAngle]))
        name = group + axes.begin()[ofAngle];
    if (!(needed ? file_.holds(name) : file_.shapes().contains(name))) return std::nullopt;
    return Angles{file_.read(name).values, angleUnitOf(attributes_, name)};
}

}  // namespace ipmscope
