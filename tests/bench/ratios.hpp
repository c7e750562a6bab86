#pragma once

#include <benchmark/benchmark.h>

#include <array>
#include <cstdio>
#include <map>
#include <string>
#include <vector>

namespace ipmscope {

struct Ratio {
    const char* what;
    const char* slower;
    const char* faster;
};

inline constexpr std::array ratios{
    Ratio{"Q product, level 512, against CSR", "stored/512/0/2", "product/512/0/2/2"},
    Ratio{"  against CSR with both materials in one pass", "storedTogether/512/0/2", "product/512/0/2/2"},
    Ratio{"  with the axis off centre", "stored/512/0/2", "product/512/1/2/2"},
    Ratio{"  and without mirrored angles", "stored/512/0/2", "product/512/2/2/2"},
    Ratio{"  and in single precision", "stored/512/0/2", "single/512/2/2"},
    Ratio{"  mirrored, on two threads, against one", "product/512/0/2/1", "product/512/0/2/2"},
    Ratio{"Q product with weighted rays against without, two materials", "weighted/512/0/2/2", "product/512/0/2/2"},
    Ratio{"  the tooth's geometry", "weighted/512/4/1/2", "product/512/4/1/2"},
    Ratio{"An inner iteration at level 128, against a long formula", "iteration/128/0/2/1", "formula"},
    Ratio{"Q product, fan beam, one material, against CSR", "stored/512/3/1", "product/512/3/1/2"},
    Ratio{"  in single precision", "stored/512/3/1", "single/512/3/1"},
    Ratio{"Q product, the tooth's geometry, against CSR", "stored/512/4/1", "product/512/4/1/2"},
    Ratio{"  in single precision", "stored/512/4/1", "single/512/4/1"},
    Ratio{"Q product, Helsinki's geometry, against CSR", "stored/512/5/1", "product/512/5/1/2"},
    Ratio{"  in single precision", "stored/512/5/1", "single/512/5/1"},
    Ratio{"Inner iteration with indicators, level 256, against the CSR product", "stored/256/0/2",
          "iteration/256/0/2/1"},
    Ratio{"Inner iteration, level 512, with indicators against without", "iteration/512/0/2/1",
          "iteration/512/0/2/0"},
    Ratio{"Inner iteration, level 256 against 128", "iteration/256/0/2/1", "iteration/128/0/2/1"},
    Ratio{"Inner iteration, level 512 against 256", "iteration/512/0/2/1", "iteration/256/0/2/1"},
    Ratio{"Inner iteration, level 1024 against 512", "iteration/1024/0/2/1", "iteration/512/0/2/1"},
    Ratio{"PDE preconditioner, nc = 9, sine transforms against Cholesky", "cholesky", "sines"},
    Ratio{"To the first iteration, with a new problem against a new ε", "first/0", "first/1"},
    Ratio{"Dense products, 64 × 256, against Eigen's", "dense/1/64", "dense/0/64"},
    Ratio{"  256 × 1024", "dense/1/256", "dense/0/256"},
    Ratio{"Sparse products, against Eigen's", "sparse/1", "sparse/0"}};

/// Adds the ratios of docs/performance.md, from each benchmark's median.
class RatioReporter final : public benchmark::ConsoleReporter {
public:
    RatioReporter() : ConsoleReporter(OO_None) {}

    void ReportRuns(const std::vector<Run>& runs) override {
        for (const Run& run : runs) {
            if (run.aggregate_name != "median") continue;
            times_[run.run_name.function_name + (run.run_name.args.empty() ? "" : "/" + run.run_name.args)] =
                run.GetAdjustedRealTime();
            ConsoleReporter::ReportRuns({run});
        }
    }

    void Finalize() override {
        for (const Ratio& ratio : ratios) {
            if (!times_.contains(ratio.slower) || !times_.contains(ratio.faster)) continue;
            GetOutputStream() << std::round(100 * times_[ratio.slower] / times_[ratio.faster]) / 100 << "×\t"
                              << ratio.what << "\n";
        }
    }

private:
    std::map<std::string, double> times_;
};

}  // namespace ipmscope
