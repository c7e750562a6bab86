#pragma once

#include "core/problems/notice.hpp"
#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope {

/// The rows of a cone beam's detector that may be taken as flat fans: within the field of view, their rays stay
/// within one slice of their own. The source is taken to face the middle row.
class ConeRows {
public:
    /// Only the fan and the detector's width count.
    ConeRows(const Geometry& geometry, double rows);

    /// For the slices from `first` to `last`. There is none in a parallel beam, or for one slice that is safe.
    std::optional<Notice> noticeFor(double first, double last) const;

private:
    double middle_;
    /// By how many slices a ray strays, for each row that it lies from the middle.
    double stray_ = 0;
};

}  // namespace ipmscope
