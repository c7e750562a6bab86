// Total variation against Chambolle and Pock's method, each until it is within 1e-4 of the converged image.
// The argument is the number of materials.

#include <fmt/format.h>

#include <Eigen/SparseCore>

#include "core/ipm/solver.hpp"
#include "core/linalg/composite.hpp"
#include "core/linalg/grid/differences.hpp"
#include "core/problems/quality.hpp"
#include "core/problems/tomography/tomography_problem.hpp"
#include "core/study/requests/request.hpp"
#include "core/support/stopwatch.hpp"
#include "tests/support/chambolle_pock.hpp"
#include "tests/support/stored_projector.hpp"

namespace ipmscope {
namespace {

constexpr double nearEnough = 1e-4;
using test::ChambollePock;
using Csr = Eigen::SparseMatrix<double, Eigen::RowMajor>;

struct Effort {
    long long products = 0;
    double seconds = infinity;
};

/// Each image goes through the matrix in turn, on all threads.
void multiplyEach(const Csr& matrix, ConstSpan in, Span out) {
    constexpr Eigen::Index shares = 16;
    const auto rows = static_cast<std::size_t>(matrix.rows());
    const auto columns = static_cast<std::size_t>(matrix.cols());
    for (std::size_t image = 0; image < out.size() / rows; ++image) {
        const Eigen::Map<const Eigen::VectorXd> x(&in[image * columns], matrix.cols());
        Eigen::Map<Eigen::VectorXd> y(&out[image * rows], matrix.rows());
        forTasks(shares, [&](std::size_t task) {
            const Eigen::Index first = matrix.rows() * static_cast<Eigen::Index>(task) / shares;
            const Eigen::Index count = matrix.rows() * static_cast<Eigen::Index>(task + 1) / shares - first;
            y.segment(first, count).noalias() = matrix.middleRows(first, count) * x;
        });
    }
}

OperatorPtr storedProjector(const TomographyData& data) {
    std::vector<Eigen::Triplet<double>> entries;
    test::forEachJosephEntry(data.geometry, data.grid, [&](std::size_t ray, std::size_t pixel, double weight) {
        entries.emplace_back(static_cast<int>(ray), static_cast<int>(pixel), weight);
    });
    const auto R = std::make_shared<Csr>(data.geometry.rays(), data.grid.pixels());
    R->setFromTriplets(entries.begin(), entries.end());
    const auto RT = std::make_shared<Csr>(R->transpose());
    return makeOperator(
        data.w.size(), data.C.materials() * data.grid.pixels(),
        [R](ConstSpan x, Span y) { multiplyEach(*R, x, y); },
        [RT](ConstSpan y, Span x) { multiplyEach(*RT, y, x); });
}

/// C ⊗ R, with the further rows √η(x₁ + x₂) for two materials.
OperatorPtr withMaterials(const OperatorPtr& R, const Attenuation& C, double eta) {
    if (C.materials() == 1) return R;
    const std::size_t n = R->columns() / 2;
    const auto apply = [=](ConstSpan x, Span y) {
        R->apply(x, y.first(R->rows()));
        C.mix(y.first(R->rows()));
        forEachIndex(
            n, [&, out = y.last(n), root = std::sqrt(eta)](std::size_t j) { out[j] = root * (x[j] + x[n + j]); });
    };
    const auto applyAdjoint = [=](ConstSpan y, Span x) {
        Vector mixed(y.begin(), y.end() - static_cast<std::ptrdiff_t>(n));
        C.transposed().mix(mixed);
        R->applyAdjoint(mixed, x);
        for (const Span image : {x.first(n), x.last(n)}) addScaled(std::sqrt(eta), y.last(n), image);
    };
    return makeOperator(R->rows() + n, 2 * n, apply, applyAdjoint);
}

/// It gives up after `most` products.
Effort effortOf(const ChambollePock& method, ChambollePock::StepSizes steps, const Vector& converged,
                long long most) {
    Effort effort{most};
    Stopwatch clock;
    method.run(steps, [&](int iteration, const Vector& x) {
        bool isNear = false;
        clock.exclude([&] { isNear = relativeError(x, converged) <= nearEnough; });
        if (isNear) effort = {iteration, clock.seconds()};
        return isNear || iteration == most;
    });
    return effort;
}

/// Moves the dual steps by smaller and smaller factors, for as long as that saves products.
ChambollePock::StepSizes tuned(const ChambollePock& method, ChambollePock::StepSizes best,
                               const Vector& converged) {
    long long fewest = effortOf(method, best, converged, 20'000).products;
    for (const double factor : {2.0, std::numbers::sqrt2}) {
        for (bool hasMoved = true; std::exchange(hasMoved, false);) {
            for (const auto& [ofA, ofG] : {std::pair(1, 1), {-1, -1}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
                const auto steps =
                    method.stepsFor(best.sigmaA * std::pow(factor, ofA), best.sigmaG * std::pow(factor, ofG));
                const long long products = effortOf(method, steps, converged, fewest).products;
                if (products == fewest) continue;
                fewest = products;
                best = steps;
                hasMoved = true;
            }
        }
    }
    return best;
}

class Arrival final : public Observer {
public:
    explicit Arrival(const Vector& converged) : converged_(converged) {}

    void outerIteration(const Checkpoint& state) override {
        if (effort.products == 0 &&
            relativeError(ConstSpan(state.point.x).first(converged_.size()), converged_) <= nearEnough)
            effort = {state.record.operatorProducts, state.record.seconds};
    }

    Effort effort;

private:
    const Vector& converged_;
};

void compare(int materials) {
    const Request request{"tomography",
                          {{"level", 256}, {"energies", materials}, {"penalty", "tv"}, {"separation", "paper"}}};
    const Prepared exact = prepare(request.with({{"tol", 1e-10}}));
    const Vector converged = exact.instance().solution(solve(exact.instance(), exact.settings).point.x).values;
    const Options& inForce = exact.setup.inForce;

    const Prepared smooth = prepare(request.with({{"penalty", "norm"}}));
    const TomographyData& data = dynamic_cast<const TomographyProblem&>(smooth.instance()).data();
    const double eta = materials == 2 ? inForce.real("eta") : 0;
    const OperatorPtr own =
        withMaterials(std::make_shared<Projector>(data.geometry, data.grid, data.C.materials()), data.C, eta);
    const OperatorPtr stored = withMaterials(storedProjector(data), data.C, eta);
    Vector w = data.w;
    w.resize(own->rows());
    const Differences G(data.grid.level, data.C.materials());
    const auto on = [&](const OperatorPtr& A) {
        return ChambollePock{*A, w, G, inForce.real("rho") - eta, inForce.real("weight")};
    };
    const auto steps =
        tuned(on(own), on(own).stepsFor(materials == 2 ? 0.02 : 0.1, materials == 2 ? 40'000 : 1000), converged);
    const Effort onOwn = effortOf(on(own), steps, converged, 20'000);
    const Effort onStored = effortOf(on(stored), steps, converged, 20'000);
    fmt::print(
        "Chambolle–Pock, {} material(s), σ = {:.3g} and {:.3g}: {} products; {:.2f} s on CSR, {:.2f} s on our "
        "projector\n",
        materials, steps.sigmaA, steps.sigmaG, onOwn.products, onStored.seconds, onOwn.seconds);

    for (const Options& options :
         {Options{{"preset", "standard"}}, Options{{"preset", "standard"}, {"outer-step", "ordinary"}},
          Options{{"preset", "quick"}, {"tol", 1e-8}}}) {
        const Prepared prepared = prepare(request.with(options));
        Arrival arrival(converged);
        const OuterRecord last = solve(prepared.instance(), prepared.settings, {.observer = &arrival}).summary.last;
        const auto [products, seconds] = arrival.effort;
        fmt::print(
            "{:.2f}× CSR, {:.2f}× our projector\t{}, {} step: {} products in {:.2f} s; to the end, {} in {:.2f} "
            "s\n",
            onStored.seconds / seconds, onOwn.seconds / seconds, options.text("preset"),
            prepared.setup.inForce.text("outer-step"), products, seconds, last.operatorProducts, last.seconds);
    }
}

}  // namespace
}  // namespace ipmscope

int main(int argc, char** argv) try {
    ipmscope::compare(argc > 1 && std::string_view(argv[1]) == "2" ? 2 : 1);
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
