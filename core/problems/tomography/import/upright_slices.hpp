#pragma once

#include <functional>

#include "core/problems/tomography/import/stack_survey.hpp"
#include "core/support/typed_value.hpp"

namespace ipmscope {

/// Cuts a stack's slices at a right angle to its axis, and keeps what serves more than one of them.
class UprightSlices {
public:
    /// Gives the imported scan of one row. Rows up to `last` will follow in order.
    using ReadRow = std::function<Dataset(std::size_t row, std::size_t last)>;

    /// Adds to `scan`, which is one row of the stack, what the whole frames show. With a `tilt`, its readings
    /// become those of the turned slice.
    void complete(Dataset& scan, const ImportedStack& stack, const std::optional<NumberOrAuto>& tilt,
                  const ReadRow& read);

private:
    void surveyOnce(const Dataset& scan, const ImportedStack& stack, bool isAskedFor);
    void turn(Dataset& scan, double degrees, std::size_t rows, const ReadRow& read);

    /// What is kept holds only for this order.
    StackAxes axes_;
    bool isSurveyed_ = false;
    bool isThorough_ = false;
    std::optional<FrameSurvey> survey_;
    std::string whyNotSurveyed_;
    /// The next slice crosses almost the same rows.
    std::map<std::size_t, Dataset> rows_;
};

}  // namespace ipmscope
