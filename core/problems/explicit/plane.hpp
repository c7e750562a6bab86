#pragma once

#include <array>

#include "core/io/models/model.hpp"

namespace ipmscope {

using PlanePoint = std::array<double, 2>;

/// normal·x ≤ limit, from one bound of a row or a variable.
struct HalfPlane {
    PlanePoint normal{};
    double limit = 0;
    /// −1 for a lower bound, whose value in the model is −limit.
    double sign = 1;
    /// The entries of the option "edit" that move it; an equality has two.
    std::vector<std::string> entries;
    std::string name;

    bool isEquality() const { return entries.size() == 2; }
    double slack(PlanePoint x) const { return limit - normal[0] * x[0] - normal[1] * x[1]; }
    /// The point of the boundary that is nearest to the origin.
    PlanePoint foot() const;
};

struct PlaneBox {
    PlanePoint least{};
    PlanePoint most{};
};

/// An LP or QP in two variables, as geometry.
class Plane {
public:
    explicit Plane(const Model& model);

    const std::vector<HalfPlane>& halfPlanes() const { return halfPlanes_; }
    bool isLinear() const { return Q_ == std::array<double, 3>{}; }

    /// The objective to minimise, without its constant, and its gradient.
    double objective(PlanePoint x) const;
    PlanePoint gradient(PlanePoint x) const;
    /// The model's c that would give this gradient at x.
    PlanePoint costFor(PlanePoint gradient, PlanePoint x) const;

    /// The corners, in order, of the part of the feasible region that lies in the box.
    std::vector<PlanePoint> region(const PlaneBox& box) const;
    /// A box with room round the given points and the corners of the region, or all boundaries if it has none.
    PlaneBox overview(const std::vector<PlanePoint>& points) const;
    /// From large μ to the optimum. Empty if the region has no interior.
    std::vector<PlanePoint> centralPath(const PlaneBox& box) const;

private:
    /// Minimises objective/μ − Σ log slack by damped Newton steps.
    PlanePoint centre(PlanePoint x, double mu) const;

    std::vector<HalfPlane> halfPlanes_;
    double sense_;
    PlanePoint c_;
    std::array<double, 3> Q_{};  ///< q11, q12, q22
};

}  // namespace ipmscope
