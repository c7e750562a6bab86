#pragma once

#include "core/io/dataset.hpp"
#include "core/ipm/preconditioner_kind.hpp"
#include "core/problems/own_preconditioner.hpp"
#include "core/problems/presentation.hpp"
#include "core/problems/sensitivity.hpp"
#include "core/support/option_table.hpp"

namespace ipmscope {

/// A problem that can also say what it is and show a solution. Several threads may use it at once.
class Instance : public Problem {
public:
    virtual Description describe() const = 0;
    /// In full precision and the user's terms.
    virtual Array solution(ConstSpan x) const = 0;
    virtual std::vector<Field> show(ConstSpan x) const = 0;
    virtual std::vector<Figure> quality(ConstSpan /*x*/) const { return {}; }
    /// The share of the data that x leaves unexplained, where the problem is a fit.
    virtual std::optional<double> misfit(ConstSpan /*x*/) const { return std::nullopt; }
    /// The size of the data, which the misfit is a share of.
    virtual double dataNorm() const { return 0; }
    /// On an optimal x.
    virtual Remarks remarksOn(ConstSpan /*x*/) const { return {}; }
    /// What does not change during a run: the truth, the data.
    virtual std::vector<Field> references(const std::stop_token& /*stop*/) const { return {}; }
    /// The images of FBP and SIRT, as far as the run's `options` ask for them. They may cost as much as a run.
    virtual std::vector<Field> classicalImages(const Options& /*options*/, const std::stop_token& /*stop*/) const {
        return {};
    }
    /// Lays out one number for each of the program's variables as the solution is laid out.
    virtual std::vector<Field> layOut(const std::string& layer, ConstSpan perVariable) const {
        return {{layer, "Variables", 1, perVariable}};
    }
    /// For an image: the multipliers of the pixels that the last point holds at zero, and zero elsewhere.
    virtual std::vector<Field> multipliers(const Point& /*last*/) const { return {}; }
    /// Around a `solution`; null unless the problem is a fit to noisy data. `noise` is the standard deviation of a
    /// datum, if the user knows it. The problem must outlive the result.
    virtual std::unique_ptr<Sensitivity> sensitivity(ConstSpan /*solution*/, std::optional<double> /*noise*/,
                                                     const std::stop_token& /*stop*/) const {
        return nullptr;
    }
    /// For a user who has chosen one: whether that choice cannot matter.
    virtual std::vector<Notice> noticesOnPreconditioner(const SolverSettings& /*settings*/) const { return {}; }
    /// For a preconditioner of the user's own.
    virtual UsersForm usersForm() const {
        return {{program().variables()}, {program().equalities()}, {}, program().dualRegularisation};
    }
    /// Where the user has named rows: their multipliers at this point, or else the `certificate` of this status.
    virtual std::optional<Duals> duals(const Point& /*last*/, Status /*status*/, ConstSpan /*certificate*/) const {
        return std::nullopt;
    }
    /// Makes and keeps whatever all runs under such settings share, so that no run's time has it.
    virtual void prepareFor(const SolverSettings& /*settings*/, const std::stop_token& /*stop*/) const {}
    bool checksItself() const final { return true; }
};

/// In a fit by least squares, an objective below this share of the one at x = 0 counts as zero. It is about the
/// root of the machine's precision, which leaves half the digits to the gap.
constexpr double negligibleMisfit = 1e-8;

/// What can be done with a run. Commands and views ask this, and never which family it is of.
struct Abilities {
    /// Its problem can be built again: to replay a solve, to sweep, to tune.
    bool rebuild = true;
    /// Our solver made it, so it has a solution, an objective and a time.
    bool showSolution = true;
    /// Its records are read from a file that may still grow.
    bool followFile = false;
    /// It is a model of rows and columns, which can be edited as text.
    bool editModel = false;
    /// It is a measured scan, which the import dialog reads and mends.
    bool importScan = false;
    /// Its images are fitted to noisy data, so their means have error bars.
    bool giveErrorBars = false;
};

/// A kind of problem. Forms, flags and files know it only through this.
struct Family {
    std::string name;
    std::string title;
    std::vector<Parameter> parameters;
    /// Reads the files that the options name. A study keeps the result, so that it opens without them.
    Dataset (*import)(const Options& options) = nullptr;
    /// Its defaults for the options that only change how the problem is solved, given those that the user chose.
    /// `data` is empty before any file has been read.
    Options (*solvingDefaults)(const Options& chosen, const Dataset& data) = nullptr;
    /// Gets only the problem's own options, and adds those that follow from the data. Null unless `can.rebuild`.
    std::unique_ptr<Instance> (*build)(Options& options, const Dataset& data,
                                       const std::stop_token& stop) = nullptr;
    /// Whether it takes this file as its option "file". The first family that does, gets it.
    bool (*opens)(const std::string& path) = nullptr;
    /// Whether there is nothing to solve until the user has given a file.
    bool needsFile = false;
    /// Makes the options of an older study say today what they meant then.
    void (*upgrade)(Options& chosen, Options& inForce) = nullptr;
    Abilities can{};
};

const std::vector<Family>& families();

/// Null if there is none. It also knows the families whose problems only a program can supply, which no form or
/// flag offers.
const Family* findFamily(std::string_view name);

/// What the user has chosen of the solver's options, as far as defaults depend on it.
struct SolverChoices {
    explicit SolverChoices(const Options& chosen);

    bool wantsPaperDefaults() const { return preset.defaults == FamilyDefaults::Paper; }

    PresetChoices preset;
    std::optional<std::string> rule;
    std::optional<Method> method;
    bool hasFormula;
    bool hasIndicators;
    bool hasTol;
    bool hasInnerTol;
};

/// The option "seed", for families with random data.
Parameter seedParameter();

}  // namespace ipmscope
