#include "core/problems/sensing/sparco.hpp"

#include <cmath>
#include <numeric>

#include "core/linalg/composite.hpp"
#include "core/linalg/dense_matrix.hpp"
#include "core/linalg/sparse_matrix.hpp"
#include "core/linalg/transforms.hpp"
#include "core/linalg/wavelet.hpp"
#include "core/problems/sensing/signals.hpp"

namespace ipmscope {
namespace {

constexpr unsigned waveletLevels = 5;

template <class Draw>
OperatorPtr randomMatrix(std::size_t rows, std::size_t columns, const Draw& draw) {
    Vector values(rows * columns);
    for (double& value : values) value = draw();
    return std::make_shared<DenseMatrix>(rows, columns, std::move(values));
}

OperatorPtr imageWavelet(Wavelet wavelet, std::size_t side) {
    return waveletSynthesis(wavelet, side, side, waveletLevels);
}

/// Lower-triangular ones: each column is a step.
OperatorPtr stepBasis(std::size_t size, bool unitColumns) {
    Vector weights(size, 1);
    for (std::size_t j = 0; j < size && unitColumns; ++j) weights[j] = 1 / std::sqrt(static_cast<double>(size - j));
    return makeOperator(
        size, size,
        [=](ConstSpan x, Span y) {
            double sum = 0;
            for (std::size_t i = 0; i < size; ++i) y[i] = sum += weights[i] * x[i];
        },
        [=](ConstSpan y, Span x) {
            double sum = 0;
            for (std::size_t j = size; j-- > 0;) x[j] = weights[j] * (sum += y[j]);
        });
}

OperatorPtr blur(std::size_t side, double gain) {
    Vector kernel(side * side);
    for (std::size_t i = 0; i < 9; ++i) {
        for (std::size_t j = 0; j < 9; ++j) {
            const double distance = std::hypot(static_cast<double>(i) - 4, static_cast<double>(j) - 4);
            kernel[(i + side - 4) % side * side + (j + side - 4) % side] = 1 / (1 + distance * distance);
        }
    }
    scale(gain / std::accumulate(kernel.begin(), kernel.end(), 0.0), kernel);
    return cyclicConvolution(side, side, kernel);
}

/// A matrix with a one at (row(k), k) for each k where that is below `rows`.
template <class Row>
OperatorPtr routing(std::size_t rows, std::size_t columns, const Row& row) {
    std::vector<Triplet> ones;
    for (std::size_t k = 0; k < columns; ++k) {
        if (row(k) < rows) ones.emplace_back(row(k), k, 1);
    }
    return std::make_shared<SparseMatrix>(rows, columns, std::move(ones));
}

SensingData measure(OperatorPtr measurement, OperatorPtr basis, Vector signal, std::size_t rows = 1) {
    Vector b = measurement->times(signal);
    return {std::move(measurement),
            std::move(basis),
            std::move(b),
            std::move(signal),
            {rows > 1 ? "Image" : "Signal"},
            rows};
}

SensingData withNoise(SensingData data, double deviation, Random& random) {
    addScaled(deviation, random.normals(data.b.size()), data.b);
    return data;
}

void append(Vector& whole, const Vector& part) {
    whole.insert(whole.end(), part.begin(), part.end());
}

SensingData cubicsInWavelets(Random& random) {
    Vector signal = signals::cubicPieces(2048, 5, random);
    return measure(randomMatrix(600, 2048, [&] { return random.normal(); }),
                   waveletSynthesis(Wavelet::Daubechies8, 1, 2048, waveletLevels), std::move(signal));
}

template <std::size_t size, bool unitColumns>
SensingData blocksInSteps(Random& /*random*/) {
    return measure(identity(size), stepBasis(size, unitColumns), signals::blocks(size));
}

SensingData gaussianSpikes(Random& random) {
    Vector signal = signals::spikes(1024, 32, 0, random);
    return measure(randomMatrix(256, 1024, [&] { return random.normal(); }), identity(1024), std::move(signal));
}

template <std::size_t sources>
SensingData mixedSounds(Random& random) {
    constexpr std::size_t samples = 14583;
    constexpr std::size_t window = 512;
    constexpr std::size_t windows = 56;
    const OperatorPtr overlapAdd =
        routing(samples, windows * window, [](std::size_t k) { return k / window * (window / 2) + k % window; });
    const OperatorPtr windowed = compose(overlapAdd, blockDiagonal(std::vector(windows, cosineSynthesis(window))));
    const Vector weights =
        sources == 2 ? Vector{.1375, .7250, .9905, .6888} : Vector{.6118, .9648, .2360, .7910, .2629, .9718};
    Vector sounds;
    std::vector<std::string> names;
    for (std::size_t k = 0; k < sources; ++k) {
        append(sounds, signals::melody(samples, 0.012 * std::pow(2.1, k), random));
        names.push_back("Sound " + std::to_string(k + 1));
    }
    SensingData data =
        measure(mixing(2, weights, samples), blockDiagonal(std::vector(sources, windowed)), std::move(sounds));
    data.parts = names;
    return data;
}

SensingData mixedImages(Random& random) {
    constexpr std::size_t side = 256;
    constexpr std::size_t pixels = side * side;
    Vector images = signals::landscape(side, random);
    append(images, signals::ball(side, true));
    append(images, signals::spikes(pixels, pixels / 100, 0, random));
    std::vector<bool> kept(side);
    for (const std::size_t column : random.sample(220, side)) kept[column] = true;
    const OperatorPtr mask = routing(pixels, pixels, [&](std::size_t k) { return kept[k % side] ? k : pixels; });
    const Vector weights{.2081, .0501, .7418, .6592, .1986, .1422, .1167, .6758, .2075};
    const OperatorPtr wavelet = imageWavelet(Wavelet::Daubechies8, side);
    SensingData data =
        measure(compose(mixing(3, weights, pixels), blockDiagonal({mask, identity(pixels), blur(side, 3)})),
                blockDiagonal({wavelet, wavelet, identity(pixels)}), std::move(images), side);
    data.parts = {"Image 1", "Image 2", "Spikes"};
    return data;
}

SensingData shadedBall(Random& random) {
    return measure(randomMatrix(3200, 4096, [&] { return random.sign() / std::sqrt(3200.0); }),
                   imageWavelet(Wavelet::Daubechies8, 64), signals::ball(64, true), 64);
}

SensingData twoToneBall(Random& random) {
    return measure(randomMatrix(3200, 4096, [&] { return (random.sign() + 1) / 2; }),
                   imageWavelet(Wavelet::Haar, 64), signals::ball(64, false), 64);
}

SensingData steppedField(Random& random) {
    Vector field = signals::steppedField(64, random);
    const OperatorPtr matrix = randomMatrix(1024, 4096, [&] { return random.sign() / 64; });
    return withNoise(measure(matrix, imageWavelet(Wavelet::Haar, 64), std::move(field), 64), 1e-3, random);
}

SensingData blurredImage(Random& random) {
    SensingData data =
        measure(blur(256, 1), imageWavelet(Wavelet::Haar, 256), signals::landscape(256, random), 256);
    return withNoise(std::move(data), std::sqrt(2.0) / 256, random);
}

SensingData blurredSpikes(Random& random) {
    constexpr std::size_t side = 128;
    SensingData data =
        measure(blur(side, 1), identity(side * side), signals::signField(side * side, 0.01, random), side);
    return withNoise(std::move(data), 5e-4, random);
}

SensingData seismicSpikes(Random& random) {
    constexpr std::size_t size = 1024;
    Vector kernel(2 * size);
    for (std::size_t i = 467; i < size; ++i) {
        const double t = 2 * static_cast<double>(i) / (size - 1) - 1;
        kernel[i - 467] = (2 * t * t / 0.005 - 1) * std::exp(-t * t / 0.005);
    }
    scale(1 / kernel.front(), kernel);
    // Padding to twice the length makes the cyclic convolution a causal one.
    const auto same = [](std::size_t k) { return k; };
    const OperatorPtr causal =
        compose(routing(size, 2 * size, same),
                compose(cyclicConvolution(1, 2 * size, kernel), routing(2 * size, size, same)));
    return measure(causal, identity(size), signals::spikes(size, 12, 0.1, random));
}

}  // namespace

const std::vector<SparcoProblem>& sparcoProblems() {
    static const std::vector<SparcoProblem> all{
        {6, "piecewise cubic", false, 0.01, 5, cubicsInWavelets},
        {9, "blocks", false, 0.01, 5, blocksInSteps<128, false>},
        {10, "blocks, unit columns", false, 0.01, 5, blocksInSteps<1024, true>},
        {11, "Gaussian spikes", false, 0.001, 20, gaussianSpikes},
        {401, "two mixed sounds", true, 0.01, 5, mixedSounds<2>},
        {402, "three mixed sounds", true, 0.001, 5, mixedSounds<3>},
        {403, "three mixed images", true, 0.01, 5, mixedImages},
        {601, "grey ball", true, 0.001, 5, shadedBall},
        {602, "two-tone ball", true, 0.01, 5, twoToneBall},
        {603, "stepped field", false, 0.01, 5, steppedField},
        {701, "blurred image", true, 0.001, 5, blurredImage},
        {702, "blurred spikes", false, 0.01, 5, blurredSpikes},
        {903, "spike train", false, 0.001, 5, seismicSpikes},
    };
    return all;
}

}  // namespace ipmscope
