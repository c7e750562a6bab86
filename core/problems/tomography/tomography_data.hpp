#pragma once

#include "core/linalg/operator.hpp"
#include "core/problems/presentation.hpp"
#include "core/problems/tomography/attenuation.hpp"
#include "core/problems/tomography/projector/geometry.hpp"

namespace ipmscope {

/// A scan, simulated or measured, with the grid to reconstruct it on.
struct TomographyData {
    Geometry geometry;
    Grid grid;
    Attenuation C;
    Vector w;      ///< the log data, one sinogram for each energy
    Vector truth;  ///< empty if it is not known
    std::vector<std::string> materialNames;
    Description description;
    /// The rays that were not measured. They are left out of the fit; `w` has a guess for them, to show.
    std::vector<std::size_t> missingRays{};
    /// In lengths; zero unless the grid reaches beyond what every view saw.
    double seenRadius = 0;
    /// Of a measured scan: each view's number in the file.
    std::vector<std::size_t> views{};
    /// The default of the paper's ρ, where the family has its own.
    std::optional<double> rho{};
    /// How much each number of `w` counts in the fit: the inverse of its variance, in any unit. Empty if all count
    /// alike.
    Vector rayWeights{};
    /// Where the data were counts: the variance of each number of `w`, if a count is one photon. Otherwise empty.
    Vector countVariances{};
    /// Of a simulated scan: the standard deviation of every number of `w`.
    std::optional<double> knownNoise{};
    /// If a program has supplied R. The geometry then gives the sinogram's shape, and is otherwise only a guess.
    OperatorPtr projector{};
};

}  // namespace ipmscope
