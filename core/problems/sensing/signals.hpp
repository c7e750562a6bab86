#pragma once

#include "core/linalg/vector.hpp"
#include "core/support/random.hpp"

/// The signals and images of the sensing problems. Images are square, one row after another.
namespace ipmscope::signals {

/// Donoho and Johnstone's piecewise constant test signal.
Vector blocks(std::size_t size);
Vector cubicPieces(std::size_t size, std::size_t pieces, Random& random);
/// `count` spikes of height ±(least + |N(0, 1)|).
Vector spikes(std::size_t size, std::size_t count, double least, Random& random);
/// ±1 with the given probability, else 0.
Vector signField(std::size_t size, double probability, Random& random);
/// A smooth random field with a step along a cubic curve.
Vector steppedField(std::size_t side, Random& random);

// Stand-ins for Sparco's recordings and photographs.

/// Plucked notes with overtones, around `pitch` cycles a sample.
Vector melody(std::size_t size, double pitch, Random& random);
Vector ball(std::size_t side, bool shaded);
/// Hills, a sun and houses: smooth shading, edges and a little texture.
Vector landscape(std::size_t side, Random& random);

}  // namespace ipmscope::signals
