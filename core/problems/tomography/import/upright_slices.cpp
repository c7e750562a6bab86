#include "core/problems/tomography/import/upright_slices.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/problems/tomography/import/turned_slice.hpp"

namespace ipmscope {

void UprightSlices::complete(Dataset& scan, const ImportedStack& stack, const std::optional<NumberOrAuto>& tilt,
                             const ReadRow& read) {
    if (stack.projections.axes != axes_) *this = {};
    axes_ = stack.projections.axes;
    surveyOnce(scan, stack, tilt && tilt->isAuto());
    scan.arrays["frames-rows"] = Array::scalar(static_cast<double>(stack.rows));
    if (!whyNotSurveyed_.empty() && !tilt) scan.texts["frames-unseen"] = {whyNotSurveyed_};
    if (survey_) {
        survey_->keepIn(scan);
        const StackAxes& axes = stack.projections.axes;
        scan.texts["frames-transposed"] = {StackAxes{axes.angles, axes.bins, axes.slices}.text()};
    }
    if (!tilt) return;
    const std::optional<LeanFit> fit = survey_ ? survey_->lean() : std::nullopt;
    // Rounded, so that the number in the settings gives the same data again.
    const double degrees = tilt->number.value_or(fit ? std::round(100 * fit->degrees) / 100 + 0.0 : 0);
    scan.arrays["axis-tilt"] = Array::scalar(degrees);
    if (degrees != 0) turn(scan, degrees, stack.rows, read);
}

void UprightSlices::surveyOnce(const Dataset& scan, const ImportedStack& stack, bool isAskedFor) {
    if (isSurveyed_ && (isThorough_ || !isAskedFor)) return;
    whyNotSurveyed_.clear();
    if (!isAskedFor && stack.isSlowToSurvey(scan)) {
        whyNotSurveyed_ = "whole frames are slow to read from this file; --axis-tilt auto reads them";
    } else {
        try {
            survey_ = stack.survey(scan, isAskedFor);
        } catch (const InputError& error) {
            // The slice itself may be sound.
            if (isAskedFor || error.fault().isPassing()) throw;
            whyNotSurveyed_ = error.what();
        }
    }
    isSurveyed_ = true;
    isThorough_ = isAskedFor;
}

void UprightSlices::turn(Dataset& scan, double degrees, std::size_t rows, const ReadRow& read) {
    const Array& sinogram = scan.array("sinogram1");
    const TurnedSlice slice(degrees, static_cast<std::size_t>(scan.number("slice")), rows, sinogram.shape[1]);
    // 256 MB of numbers.
    const std::size_t mostKept =
        (std::size_t{1} << 25U) / (sinogram.values.size() * (scan.has("sinogram2") ? 2 : 1));
    std::erase_if(rows_,
                  [&](const auto& kept) { return kept.first < slice.firstRow() || kept.first > slice.lastRow(); });
    Dataset passing;
    slice.fill(scan, [&](std::size_t row) -> const Dataset& {
        if (const auto kept = rows_.find(row); kept != rows_.end()) return kept->second;
        passing = read(row, slice.lastRow());
        return rows_.size() < mostKept ? rows_[row] = std::move(passing) : passing;
    });
}

}  // namespace ipmscope
