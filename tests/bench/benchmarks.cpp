#include <benchmark/benchmark.h>

#include <Eigen/SparseCore>
#include <map>

#include "core/ipm/solver.hpp"
#include "core/linalg/eigen.hpp"
#include "core/linalg/parallel.hpp"
#include "core/linalg/sparse/sparse_ldlt.hpp"
#include "core/problems/pde/control_preconditioner.hpp"
#include "core/problems/tomography/penalties/penalty.hpp"
#include "core/problems/tomography/tomography_options.hpp"
#include "core/study/runs/recorder.hpp"
#include "core/support/random.hpp"
#include "core/support/stopwatch.hpp"
#include "tests/bench/ratios.hpp"
#include "tests/support/stored_projector.hpp"

namespace ipmscope {
namespace {

enum Beam { Parallel, OffCentre, Uneven, Fanned, LikeTooth, LikeHelsinki };

/// The first four have 65 angles. The second lacks some of the symmetries that the projector uses, and the next two
/// lack all. The last two are those of measured scans, with 181 views.
Geometry geometryOf(std::size_t level, Beam beam) {
    if (beam == LikeTooth) return {evenAngles(181, 0, 180), level, 1, -19.04};
    if (beam == LikeHelsinki) return {evenAngles(181, 0, 362), level * 35 / 32, 1.348, 0, Fan{2769, 3733}};
    Geometry geometry{evenAngles(65, 0, 180),
                      level + 2 * static_cast<std::size_t>(std::ceil(0.2071 * static_cast<double>(level)))};
    if (beam != Parallel) geometry.axisOffset = 0.37;
    if (beam == Uneven) geometry.angles = evenAngles(65, 0.7, 177);
    if (beam == Fanned) {
        geometry.angles = evenAngles(65, 0, 357.5);
        geometry.fan = {4.0 * static_cast<double>(level), 6.0 * static_cast<double>(level)};
        geometry.binSize = geometry.magnification();
    }
    return geometry;
}

struct Case {
    explicit Case(const benchmark::State& state)
        : grid{static_cast<std::size_t>(state.range(0))},
          geometry(geometryOf(grid.level, static_cast<Beam>(state.range(1)))),
          materials(static_cast<std::size_t>(state.range(2))) {}

    std::unique_ptr<Instance> problem(bool isWeighted = false) const {
        Options options{{"rho", 811.0}};
        TomographyData data{geometry,
                            grid,
                            materials == 2 ? Attenuation(paperAttenuation) : Attenuation(),
                            Random(1).normals(materials * geometry.rays()),
                            {},
                            {},
                            {}};
        for (std::size_t k = 0; isWeighted && k < data.w.size(); ++k)
            data.rayWeights.push_back(std::exp(-data.w[k]));
        return makeTomography(std::move(data), options);
    }

    Grid grid;
    Geometry geometry;
    std::size_t materials;
};

/// Repetitions share what takes long to set up.
template <class Make>
const auto& madeOnce(const benchmark::State& state, const Make& make) {
    static std::array<std::int64_t, 3> madeFor{};
    static decltype(make()) made;
    if (const std::array key{state.range(0), state.range(1), state.range(2)}; std::exchange(madeFor, key) != key)
        made = make();
    return made;
}

template <bool IsWeighted>
void product(benchmark::State& state) {
    const auto& problem = madeOnce(state, [&] { return Case(state).problem(IsWeighted); });
    const Vector x = Random(2).normals(problem->program().variables());
    Vector Qx(x.size());
    setThreadCount(static_cast<int>(state.range(3)));
    for ([[maybe_unused]] auto each : state) problem->program().Q->apply(x, Qx);
}

void productInSingle(benchmark::State& state) {
    const auto& problem = madeOnce(state, [&] { return Case(state).problem(); });
    SolverSettings settings;
    settings.singlePrecision = true;
    const OperatorPtr Q = problem->innerQ(settings);
    const Vector x = Random(2).normals(Q->columns());
    Vector Qx(x.size());
    setThreadCount(2);
    for ([[maybe_unused]] auto each : state) Q->apply(x, Qx);
}

/// `columns` materials go through each pass over the matrices.
template <int columns>
void storedProduct(benchmark::State& state) {
    using Csr = Eigen::SparseMatrix<double, Eigen::RowMajor>;
    using Images = Eigen::Matrix<double, Eigen::Dynamic, columns, columns == 1 ? Eigen::ColMajor : Eigen::RowMajor>;
    const Case setup(state);
    const auto& [R, RT] = *madeOnce(state, [&] {
        auto both = std::make_unique<std::pair<Csr, Csr>>();
        Csr& matrix = both->first;
        matrix.resize(static_cast<Eigen::Index>(setup.geometry.rays()),
                      static_cast<Eigen::Index>(setup.grid.pixels()));
        matrix.reserve(Eigen::VectorXi::Constant(matrix.rows(), 2 * static_cast<int>(setup.grid.level)));
        test::forEachJosephEntry(
            setup.geometry, setup.grid, [&](std::size_t ray, std::size_t pixel, double weight) {
                matrix.insert(static_cast<Eigen::Index>(ray), static_cast<Eigen::Index>(pixel)) = weight;
            });
        matrix.makeCompressed();
        both->second = matrix.transpose();
        return both;
    });
    const Images x = Images::Random(R.cols(), columns);
    Images sinograms(R.rows(), columns);
    Images Qx(R.cols(), columns);
    for ([[maybe_unused]] auto each : state) {
        for (std::size_t done = 0; done < setup.materials; done += columns) {
            sinograms.noalias() = R * x;
            Qx = 811 * x;
            Qx.noalias() += RT * sinograms;
        }
        benchmark::DoNotOptimize(Qx.data());
    }
}

/// Never stops a solve, but has the indicators worked out or not.
class Measuring final : public StoppingRule {
public:
    explicit Measuring(bool measures) : measures_(measures) {}

    bool stops(History history, const SolveContext& /*context*/) const override {
        if (history.size() == 1) clock_ = Stopwatch();
        seconds_ = clock_.seconds() / static_cast<double>(std::max<std::size_t>(1, history.size() - 1));
        return false;
    }

    std::optional<int> needsIndicatorsFrom() const override { return measures_ ? std::optional(1) : std::nullopt; }
    double secondsAnIteration() const { return seconds_; }

private:
    bool measures_;
    mutable Stopwatch clock_;
    mutable double seconds_ = 0;
};

void innerIteration(benchmark::State& state) {
    const auto& problem = madeOnce(state, [&] { return Case(state).problem(); });
    const Measuring rule(state.range(3) != 0);
    const SolverSettings settings{.preset = Preset::Paper,
                                  .innerTol = 1e-16,
                                  .correctors = 0,
                                  .maxOuter = 1,
                                  .maxInner = 30,
                                  .threads = 2,
                                  .centring = {},
                                  .ipmI = {}};
    for ([[maybe_unused]] auto each : state) {
        solve(*problem, settings, {.rule = &rule});
        state.SetIterationTime(rule.secondsAnIteration());
    }
}

/// One asking of a formula that is longer than most, with none of its parts cut short.
void formula(benchmark::State& state) {
    const Run run =
        runToEnd({"tomography", {{"level", 16}, {"preset", "paper"}, {"rule", "fixtol"}}}, {Detail::Indicators});
    SolverSettings settings;
    settings.rule = "formula";
    settings.ruleOptions["stop-when"] =
        "inner >= itstart && max(var_d, var_mx, var(alpha_x), var(log(mu) / dual_inf, 10)) < 1e9 * eps && mu / "
        "prev(mu) > a";
    const std::unique_ptr<StoppingRule> rule = makeRule(settings);
    const SolveTrace& longest = *std::ranges::max_element(run.solves, {}, &SolveTrace::iterations);
    for ([[maybe_unused]] auto each : state)
        benchmark::DoNotOptimize(rule->stops(longest.records, longest.context));
}

/// From a request to its first inner iteration, with all that the window records. The argument says whether only ε
/// changes from one request to the next, or the problem too.
void firstIteration(benchmark::State& state) {
    Request request{"tomography", {{"level", 512}, {"angles", 720}, {"energies", 1}}};
    const auto secondsToFirst = [&] {
        const Stopwatch clock;
        std::optional<double> seconds;
        std::stop_source source;  // NOLINT(misc-const-correctness): only libstdc++ can stop a const one
        const auto take = [&](const RunEvent& event) {
            if (!std::holds_alternative<InnerRecord>(event) || seconds) return;
            seconds = clock.seconds();
            source.request_stop();
        };
        record(prepare(request), {Detail::Indicators, true, true}, take, source.get_token());
        return *seconds;
    };
    secondsToFirst();
    int changes = 1;
    for ([[maybe_unused]] auto each : state) {
        request.options.set(state.range(0) == 1 ? "eps" : "seed", ++changes);
        state.SetIterationTime(secondsToFirst());
    }
}

constexpr double pdeBeta = 1e-5;

void preconditionerBySines(benchmark::State& state) {
    const Q1Grid grid(9);
    const Vector D(2 * grid.nodes(), 1e-9);
    ControlPreconditioner preconditioner(grid, pdeBeta, 1);
    preconditioner.update(D, 1, 1);
    const Vector r = Random(3).normals(3 * grid.nodes());
    Vector z(r.size());
    setThreadCount(2);
    for ([[maybe_unused]] auto each : state) {
        preconditioner.applyToPrimal(ConstSpan(r).first(D.size()), Span(z).first(D.size()));
        preconditioner.applyToSchur(ConstSpan(r).last(grid.nodes()), Span(z).last(grid.nodes()));
    }
}

/// Only the Schur block, and without the time to factorise.
void preconditionerByCholesky(benchmark::State& state) {
    const Q1Grid grid(9);
    const std::size_t side = grid.side();
    Vector unit(grid.nodes());
    Vector stencil(grid.nodes());
    unit[side + 1] = 1;
    grid.apply(1, 1 / std::sqrt(pdeBeta), unit, 0, stencil);
    std::vector<Triplet> lower;
    for (std::size_t node = 0; node < grid.nodes(); ++node) {
        for (std::size_t k = 0; k < 5; ++k) {
            const std::size_t row = node / side + k / 3 - 1;
            const std::size_t column = node % side + k % 3 - 1;
            if (row < side && column < side)
                lower.emplace_back(node, row * side + column, stencil[k / 3 * side + k % 3]);
        }
    }
    static SparseLdlt factors;
    static const bool factored = factors.factor(grid.nodes(), lower);
    if (!factored) return state.SkipWithError("the factorisation failed");
    const Vector r = Random(3).normals(grid.nodes());
    Vector z(r.size());
    for ([[maybe_unused]] auto each : state) {
        copy(r, unit);
        factors.solve(unit);
        grid.apply(0, 1, unit, 0, z);
        factors.solve(z);
    }
}

/// A product with A and one with Aᵀ. The first argument chooses Eigen's.
template <class Stored>
void timeProducts(benchmark::State& state, const Stored& matrix) {
    const OperatorPtr ours = makeOperator(matrix);
    Vector x = Random(4).normals(ours->columns());
    Vector y(ours->rows());
    Vector z(x.size());
    setThreadCount(1);
    for ([[maybe_unused]] auto each : state) {
        if (state.range(0) == 1) {
            asEigen(y).noalias() = matrix * asEigen(x);
            asEigen(z).noalias() = matrix.transpose() * asEigen(y);
        } else {
            ours->apply(x, y);
            ours->applyAdjoint(y, z);
        }
        benchmark::DoNotOptimize(z.data());
    }
}

void denseProducts(benchmark::State& state) {
    using ByRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    timeProducts(state, ByRows(ByRows::Random(state.range(1), 4 * state.range(1))));
}

/// As large as Netlib's larger LPs.
void sparseProducts(benchmark::State& state) {
    Random random(5);
    std::vector<Triplet> entries;
    for (std::size_t j = 0; j < 5000; ++j) {
        for (const std::size_t i : random.sample(5, 2000)) entries.emplace_back(i, j, random.uniform());
    }
    timeProducts(state, Eigen::SparseMatrix<double, Eigen::RowMajor>(toEigen(SparseMatrix(2000, 5000, entries))));
}

/// What the machine can do: one thread reading a vector from memory, and multiplying and adding in the cache.
void dotProduct(benchmark::State& state) {
    const Vector x(static_cast<std::size_t>(state.range(0)), 1);
    const Vector y(x.size(), 2);
    setThreadCount(1);
    for ([[maybe_unused]] auto each : state) benchmark::DoNotOptimize(dot(x, y));
    state.SetBytesProcessed(state.iterations() * state.range(0) * 16);
}

benchmark::internal::Benchmark* add(const char* name, void (*function)(benchmark::State&),
                                    const std::vector<std::vector<std::int64_t>>& cases) {
    auto* added = benchmark::RegisterBenchmark(name, function)->Unit(benchmark::kMillisecond)->Repetitions(5);
    for (const auto& arguments : cases) added->Args(arguments);
    return added;
}

}  // namespace
}  // namespace ipmscope

int main(int argc, char** argv) {
    using namespace ipmscope;
    benchmark::Initialize(&argc, argv);
    // The arguments are the level, the beam and the materials; then the threads, or whether indicators are
    // measured.
    add("weighted", product<true>, {{512, Parallel, 2, 2}, {512, LikeTooth, 1, 2}})->UseRealTime()->MinTime(0.05);
    add("product", product<false>,
        {{64, Parallel, 2, 1},
         {128, Parallel, 2, 2},
         {512, Parallel, 2, 1},
         {512, Parallel, 2, 2},
         {512, OffCentre, 2, 2},
         {512, Uneven, 2, 2},
         {512, Fanned, 1, 2},
         {512, LikeTooth, 1, 2},
         {512, LikeHelsinki, 1, 2}})
        ->UseRealTime()
        ->MinTime(0.05);
    add("single", productInSingle,
        {{512, Uneven, 2}, {512, Fanned, 1}, {512, LikeTooth, 1}, {512, LikeHelsinki, 1}})
        ->UseRealTime()
        ->MinTime(0.05);
    add("stored", storedProduct<1>,
        {{256, Parallel, 2}, {512, Parallel, 2}, {512, Fanned, 1}, {512, LikeTooth, 1}, {512, LikeHelsinki, 1}})
        ->UseRealTime()
        ->Iterations(5);
    add("storedTogether", storedProduct<2>, {{512, Parallel, 2}})->UseRealTime()->Iterations(5);
    add("iteration", innerIteration,
        {{128, Parallel, 2, 1},
         {256, Parallel, 2, 1},
         {512, Parallel, 2, 0},
         {512, Parallel, 2, 1},
         {1024, Parallel, 2, 1}})
        ->UseManualTime()
        ->Iterations(2);
    add("formula", formula, {})->UseRealTime()->MinTime(0.05);
    add("first", firstIteration, {{0}, {1}})->UseManualTime()->Iterations(2);
    add("sines", preconditionerBySines, {})->UseRealTime()->Iterations(20);
    add("cholesky", preconditionerByCholesky, {})->UseRealTime()->Iterations(5);
    add("dense", denseProducts, {{0, 64}, {1, 64}, {0, 256}, {1, 256}})->UseRealTime()->MinTime(0.1);
    add("sparse", sparseProducts, {{0}, {1}})->UseRealTime()->MinTime(0.1);
    add("dot", dotProduct, {{1024}, {32 << 20}})->UseRealTime()->MinTime(0.1);
    RatioReporter reporter;
    benchmark::RunSpecifiedBenchmarks(&reporter);
}
