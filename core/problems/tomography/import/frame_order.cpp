#include "core/problems/tomography/import/frame_order.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "core/io/file.hpp"
#include "core/problems/tomography/projector/geometry.hpp"
#include "core/problems/tomography/scan/robust.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// The place of each view's frame in the natural order.
using FrameOrder = std::vector<std::size_t>;

FrameOrder naturalOrder(std::size_t count) {
    FrameOrder order(count);
    std::iota(order.begin(), order.end(), 0);
    return order;
}

FrameOrder sortedBy(ConstSpan values, FrameOrder order) {
    std::ranges::stable_sort(order, {}, [&](std::size_t k) { return values[k]; });
    return order;
}

/// One of the numbers in the names, through all frames.
struct NameField {
    NameField(const std::vector<NumberedName>& names, std::size_t inName) : place(inName) {
        for (const NumberedName& name : names) {
            values.push_back(name.numbers[place]);
            lastDigit = std::min(lastDigit, name.lastDigits[place]);
        }
        order = sortedBy(values, naturalOrder(values.size()));
        Vector steps;
        for (std::size_t k = 1; k < order.size(); ++k) steps.push_back(values[order[k]] - values[order[k - 1]]);
        span = values[order.back()] - values[order.front()];
        isRunning =
            lastDigit == 1 && values[order.front()] >= 0 && std::ranges::min(steps) == 1 && medianOf(steps) == 1;
    }

    bool looksLikeAngles() const { return span >= 60 && maxAbs(values) <= 720; }

    /// Whether these are the `angles` in this order, in degrees or radians, or reduced to a turn or half of one.
    bool reads(const FrameOrder& tried, ConstSpan angles) const {
        for (const double unit : {1.0, 1 / radiansPerDegree}) {
            const auto agrees = [&](std::size_t view) {
                return std::abs(std::remainder(values[tried[view]] - unit * angles[view], 360)) <= tolerance();
            };
            if (std::ranges::all_of(naturalOrder(tried.size()), agrees)) return true;
        }
        return false;
    }

    /// Names may be cut off or rounded, and a list may hold the measured angles where they hold the planned ones.
    double tolerance() const {
        return std::max(isRunning ? 0 : lastDigit, span / static_cast<double>(values.size()) / 4);
    }

    /// The order in which these would rise and fall as the `angles` do. Equal ones keep the order of `ties`.
    FrameOrder matchedTo(ConstSpan angles, const FrameOrder& ties) const {
        const FrameOrder frames = sortedBy(values, ties);
        const FrameOrder views = sortedBy(angles, naturalOrder(angles.size()));
        FrameOrder matched(frames.size());
        for (std::size_t k = 0; k < frames.size(); ++k) matched[views[k]] = frames[k];
        return matched;
    }

    std::size_t place;
    Vector values;
    FrameOrder order;
    double lastDigit = 1;
    double span = 0;
    /// Whether it counts the frames, perhaps with gaps.
    bool isRunning = false;
};

class FrameSorter {
public:
    FrameSorter(const std::vector<NumberedName>& names, std::vector<std::string>& notices)
        : names_(names), notices_(notices), natural_(naturalOrder(names.size())) {
        for (std::size_t place = 0; place < names.front().numbers.size(); ++place) {
            if (NameField field(names, place); field.span > 0) fields_.push_back(std::move(field));
        }
        if (const auto found = std::ranges::find_if(fields_, &NameField::isRunning); found != fields_.end())
            running_ = &*found;
    }

    FrameOrder withList(ConstSpan angles) {
        for (const NameField& counter : fields_) {
            for (const NameField& field : fields_) {
                if (counter.isRunning && &field != &counter && field.reads(counter.order, angles))
                    return told(counter.order, field, "that of the angle list, whose angles their names hold");
            }
        }
        for (const NameField& field : fields_) {
            const FrameOrder matched = field.matchedTo(angles, running_ != nullptr ? running_->order : natural_);
            if (!field.reads(matched, angles)) continue;
            if (!field.isRunning || matched == natural_)
                return told(matched, field, "that of the angle list, whose angles their names hold");
            if (&field != running_ || fields_.size() > 1) continue;
            notices_.push_back(fmt::format(
                "The {} is taken as a running number. If it is the angle, sort the angle list.", numberIn(field)));
        }
        return despiteList(angles);
    }

    /// The angles will be an even range.
    FrameOrder withoutList() {
        for (const NameField& field : fields_) {
            if (running_ == nullptr || &field == running_ || !field.looksLikeAngles()) continue;
            if (field.isRunning) break;
            // A range may run backwards.
            if (std::ranges::equal(field.order, FrameOrder(natural_.rbegin(), natural_.rend()))) break;
            if (field.order == natural_ && running_->order != natural_) {
                notices_.push_back(
                    fmt::format("The frames are taken in the order of the {}, as their angle.", numberIn(field)));
            }
            return told(field.order, field,
                        fmt::format("that of the {}, which is taken for the angle", numberIn(field)));
        }
        return byRunningNumber();
    }

    /// The place of the number in which a lost frame would leave a gap.
    std::size_t leadingPlace() const {
        return leading_ != nullptr ? leading_->place : names_.front().numbers.size() - 1;
    }

private:
    std::string numberIn(const NameField& field) const {
        const NumberedName& example = names_[names_.size() / 2];
        return fmt::format("number {} in {}", exactText(example.numbers[field.place]), fileName(example.path));
    }

    FrameOrder told(const FrameOrder& order, const NameField& field, const std::string& reason) {
        leading_ = &field;
        if (order != natural_) notices_.push_back(fmt::format("The order of the frames is {}.", reason));
        return order;
    }

    /// No number in the names is that of the list.
    FrameOrder despiteList(ConstSpan angles) {
        const auto angle = std::ranges::find_if(
            fields_, [&](const NameField& field) { return &field != running_ && field.looksLikeAngles(); });
        if (angle != fields_.end() && (running_ != nullptr || !std::ranges::is_sorted(angles))) {
            notices_.push_back(
                fmt::format("The {} may be an angle, but these are not the angles of the list. The frames are "
                            "taken in the order "
                            "of the {}; check that the list is in that order.",
                            numberIn(*angle), numberIn(running_ != nullptr ? *running_ : fields_.front())));
            return running_ != nullptr ? running_->order : natural_;
        }
        return byRunningNumber();
    }

    FrameOrder byRunningNumber() {
        if (running_ == nullptr) return natural_;
        leading_ = running_;
        const auto other = std::ranges::find_if(fields_, [&](const NameField& field) {
            return field.order != running_->order && (&field == fields_.data() || field.looksLikeAngles());
        });
        if (other != fields_.end()) {
            notices_.push_back(
                fmt::format("The frames are taken in the order of the {}; the {} would give another.",
                            numberIn(*running_), numberIn(*other)));
        }
        return running_->order;
    }

    const std::vector<NumberedName>& names_;
    std::vector<std::string>& notices_;
    FrameOrder natural_;
    /// Those that differ from frame to frame.
    std::vector<NameField> fields_;
    const NameField* running_ = nullptr;
    const NameField* leading_ = nullptr;
};

std::string firstGapIn(const std::vector<NumberedName>& names, std::size_t place) {
    const auto stepTo = [&](std::size_t k) { return names[k].numbers[place] - names[k - 1].numbers[place]; };
    for (std::size_t k = 2; k < names.size(); ++k) {
        // Angles in names are rounded.
        constexpr double mostRatio = 1.6;
        if (std::max(stepTo(k), stepTo(k - 1)) <= mostRatio * std::min(stepTo(k), stepTo(k - 1))) continue;
        const std::size_t after = stepTo(k) > stepTo(k - 1) ? k : k - 1;
        return fmt::format("The numbers of the frames jump from {} to {}.", fileName(names[after - 1].path),
                           fileName(names[after].path));
    }
    return {};
}

}  // namespace

NumberedName::NumberedName(std::string filePath, std::string subfolder)
    : path(std::move(filePath)), pattern(std::move(subfolder)) {
    const std::string stem = lowerCase(std::filesystem::path(path).stem().string());
    const auto digitsEnd = [&](std::size_t from) {
        return std::min(stem.find_first_not_of("0123456789", from), stem.size());
    };
    for (std::size_t at = 0; at < stem.size();) {
        const bool isSigned = (stem[at] == '-' || stem[at] == '+') &&
                              (at == 0 || std::string_view("_ [(=").find(stem[at - 1]) != std::string_view::npos);
        const std::size_t first = isSigned ? at + 1 : at;
        const std::size_t point = digitsEnd(first);
        if (point == first) {
            pattern += stem[at++];
            continue;
        }
        const std::size_t decimals = stem[point] == '.' ? digitsEnd(point + 1) - point - 1 : 0;
        const std::size_t end = decimals > 0 ? point + 1 + decimals : point;
        numbers.push_back(parseNumber(stem.substr(at, end - at)).value_or(0));
        lastDigits.push_back(std::pow(10.0, -static_cast<double>(decimals)));
        pattern += '#';
        at = end;
    }
}

std::string orderFrames(std::vector<NumberedName>& names, std::span<const double> angles,
                        std::vector<std::string>& notices) {
    // A # in the names themselves can make their patterns alike when their numbers are not.
    const auto hasOtherCount = [&](const NumberedName& name) {
        return name.numbers.size() != names[0].numbers.size();
    };
    if (names.size() < 3 || names.front().numbers.empty() || std::ranges::any_of(names, hasOtherCount)) return {};
    if (const auto twin = std::ranges::adjacent_find(names, {}, &NumberedName::numbers); twin != names.end()) {
        notices.push_back(fmt::format("{} and {} have the same number; both are taken, in this order.",
                                      fileName(twin->path), fileName((twin + 1)->path)));
    }
    // The first line of a list may be a heading.
    if (angles.size() == names.size() + 1) angles = angles.subspan(1);
    FrameSorter sorter(names, notices);
    const FrameOrder order = angles.size() == names.size() ? sorter.withList(angles) : sorter.withoutList();
    const std::size_t place = sorter.leadingPlace();
    std::vector<NumberedName> sorted;
    sorted.reserve(names.size());
    for (const std::size_t k : order) sorted.push_back(names[k]);
    names = std::move(sorted);
    return firstGapIn(names, place);
}

}  // namespace ipmscope
