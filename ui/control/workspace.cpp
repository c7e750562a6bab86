#include "ui/control/workspace.hpp"

#include <algorithm>

#include "core/study/reports/comparison.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/study/runs/hindsight.hpp"
#include "core/study/runs/run_size.hpp"

namespace ipmscope {
namespace {

/// Each baseline has a colour of its own, so that it looks the same from one comparison to the next.
int colourFor(const Run& run, const std::vector<KeptRun>& others) {
    constexpr int ofFixtol = 1;
    constexpr int ofVartol = 2;
    const auto isTaken = [&](int colour) { return std::ranges::count(others, colour, &KeptRun::colour) > 0; };
    if (run.setup.inForce.is("rule", "fixtol") && !isTaken(ofFixtol)) return ofFixtol;
    if (run.setup.inForce.is("rule", "vartol") && !isTaken(ofVartol)) return ofVartol;
    int colour = 0;
    while (isTaken(colour) || colour == ofFixtol || colour == ofVartol) ++colour;
    return colour;
}

/// Without the options of other rules, so that fixtol is not solved again for each ε.
Options optionsInUse(const Setup& setup) {
    Options options = setup.inForce;
    const SolverSettings settings = ruleSettingsOf(options);
    for (const auto& [name, value] : setup.inForce) {
        if (isOptionOfARule(name) && isIdleOption(settings, name)) options.erase(name);
    }
    return options;
}

/// Empty unless its problem was typed.
std::vector<std::string> typedTextOf(const KeptRun& kept) {
    return kept.run.setup.request.options.texts("lp");
}

}  // namespace

const KeptRun* Workspace::find(int id) const {
    const auto found = std::ranges::find(study_.runs, id, &KeptRun::id);
    return found == study_.runs.end() ? nullptr : &*found;
}

KeptRun* Workspace::findMutable(int id) {
    return const_cast<KeptRun*>(find(id));
}

const KeptRun* Workspace::selected() const {
    return study_.runs.empty() ? nullptr : &study_.runs[study_.selected];
}

const Run* Workspace::run() const {
    return study_.runs.empty() ? nullptr : &selected()->run;
}

std::string Workspace::nameOfSelected(Naming naming) const {
    return study_.runs.empty() ? "" : runNames(study_.runs, naming)[study_.selected];
}

const SolveTrace* Workspace::solve() const {
    const Run* shown = run();
    if (shown == nullptr || shown->solves.empty()) return nullptr;
    if (chosenSolve_) {
        if (const SolveTrace* chosen = shown->find(*chosenSolve_)) return chosen;
        if (const SolveTrace* predictor = shown->find({chosenSolve_->outer, 0})) return predictor;
    }
    if (shown->ranToItsEnd() && !shown->hasGrown) return shown->find(*typicalSolve(*shown));
    const SolveTrace* newest = &shown->solves.back();
    return newest->records.empty() && shown->solves.size() > 1 ? newest - 1 : newest;
}

bool Workspace::keepsTypedText(const KeptRun& kept) const {
    const std::vector<std::string> text = typedTextOf(kept);
    return !text.empty() && std::ranges::none_of(study_.runs, [&](const KeptRun& other) {
        return other.id > kept.id && typedTextOf(other) == text;
    });
}

void Workspace::setDraft(const std::string& earlier, const std::string& text) {
    if (earlier.empty() && text.empty()) return;
    std::erase_if(study_.drafts, [&](const std::string& draft) { return draft == earlier || draft == text; });
    if (!text.empty()) study_.drafts.push_back(text);
    setModified(true);
}

void Workspace::mark(Measuring measuring, const QString& what) {
    if (measuring == study_.measuring) return;
    const Measuring before = study_.measuring;
    setMeasuring(std::move(measuring));
    emit marked(before, what);
}

void Workspace::setMeasuring(Measuring measuring) {
    study_.measuring = std::move(measuring);
    emit measuringChanged();
    setModified(true);
    emit changed();
}

int Workspace::add(KeptRun kept, bool select, int inPlaceOf) {
    // In one step, so that no third run is selected in between.
    if (const KeptRun* old = find(inPlaceOf); old != nullptr && !old->isLasting)
        erase(static_cast<std::size_t>(old - study_.runs.data()));
    for (const std::string& text : typedTextOf(kept)) std::erase(study_.drafts, text);
    kept.colour = colourFor(kept.run, study_.runs);
    kept.id = ++lastId_;
    study_.runs.push_back(std::move(kept));
    if (select) study_.selected = study_.runs.size() - 1;

    // Checkpoints only speed up replay, and are large; earlier runs do without once a new one is looked at.
    for (KeptRun& each : study_.runs) {
        if (select && !each.run.checkpoints.empty() &&
            each.run.checkpoints.begin()->second->point.x.size() > 20'000)
            each.run.checkpoints.clear();
    }
    keepWithinBudget();
    announce();
    if (select || study_.runs.size() == 1) emit runSelected();
    return lastId_;
}

std::vector<int> Workspace::spareRuns() const {
    std::vector<const Run*> compared{run()};
    for (const char* rule : baselineRules) compared.push_back(findBaseline(study_, *run(), rule));
    std::vector<int> ids;
    for (const KeptRun& kept : study_.runs) {
        const bool isComparedWith = std::ranges::count(partners_, kept.id) > 0 ||
                                    std::ranges::count(compared, &kept.run) > 0 || isTunedBaselineOf(kept, *run());
        const bool isKept = kept.pinned || kept.isLasting || keepsTypedText(kept);
        if (!isComparedWith && !isKept && kept.run.summary && kept.id != lastId_) ids.push_back(kept.id);
    }
    std::ranges::stable_partition(ids, [&](int id) { return find(id)->name.empty(); });
    return ids;
}

std::size_t Workspace::bytesFreedWithout(const std::vector<int>& ids) const {
    std::vector<const Run*> all;
    std::vector<const Run*> staying;
    for (const KeptRun& kept : study_.runs) {
        all.push_back(&kept.run);
        if (std::ranges::count(ids, kept.id) == 0) staying.push_back(&kept.run);
    }
    return bytesOfAll(all) - bytesOfAll(staying);
}

void Workspace::keepWithinBudget() {
    std::vector<int> spare = spareRuns();
    for (const int id : spare) {
        auto& checkpoints = findMutable(id)->run.checkpoints;
        if (checkpoints.empty()) continue;
        if (bytesFreedWithout(spare) <= budget_) return;
        checkpoints.clear();
    }
    for (; bytesFreedWithout(spare) > budget_; spare.erase(spare.begin())) {
        const auto index = static_cast<std::size_t>(find(spare.front()) - study_.runs.data());
        const std::string name = runNames(study_.runs)[index];
        erase(index);
        emit dropped(name);
    }
}

const KeptRun* Workspace::findTwin(const Setup& setup) const {
    const Options wanted = optionsInUse(setup);
    const auto found = std::ranges::find_if(study_.runs, [&](const KeptRun& kept) {
        const Run& run = kept.run;
        // Mending that kept nothing still has that to report.
        const std::vector<Remedy>& remedies = setup.description.remedies;
        if (!remedies.empty() && remedies != run.setup.description.remedies) return false;
        return !kept.hidden && run.ranToItsEnd() && optionsInUse(run.setup) == wanted &&
               poseSameProblem(run.setup, setup);
    });
    return found == study_.runs.end() ? nullptr : &*found;
}

void Workspace::apply(int id, RunEvent event) {
    KeptRun* kept = findMutable(id);
    if (kept == nullptr) return;
    kept->run.apply(std::move(event));
    kept->run.summary ? announce() : emit changed();
}

void Workspace::erase(std::size_t index) {
    study_.runs.erase(study_.runs.begin() + static_cast<std::ptrdiff_t>(index));
    if (study_.selected > index || (study_.selected == study_.runs.size() && index > 0)) --study_.selected;
}

void Workspace::remove(const KeptRun& kept) {
    const bool wasSelected = &kept == selected();
    erase(static_cast<std::size_t>(&kept - study_.runs.data()));
    announce();
    if (wasSelected) emit runSelected();
}

bool Workspace::discard(int id) {
    const KeptRun* kept = find(id);
    if (kept != nullptr && kept->isLasting) return false;
    if (kept != nullptr) remove(*kept);
    return true;
}

void Workspace::markRunsAsSaved() {
    for (KeptRun& kept : study_.runs) kept.isLasting = true;
    announce();
}

void Workspace::deleteRun(int id) {
    const KeptRun* kept = find(id);
    if (kept == nullptr) return;
    KeptRun copy = *kept;
    copy.run.checkpoints.clear();
    if (!copy.run.summary) copy.run.endEarly({Status::Cancelled, "Deleted before it had ended."});
    const auto index = static_cast<std::size_t>(kept - study_.runs.data());
    deletions_.push_back({std::move(copy), index, runNames(study_.runs)[index]});
    remove(*kept);
    setModified(true);
    emit deleted(deletions_.back().name);
}

template <class Item>
void Workspace::deleteSelected(std::vector<Item>& items, std::size_t& selected,
                               std::string (*nameOf)(const Item&)) {
    if (items.empty()) return;
    deletions_.push_back({items[selected], selected, nameOf(items[selected])});
    items.erase(items.begin() + static_cast<std::ptrdiff_t>(selected));
    if (selected > 0) --selected;
    emit changed();
    setModified(true);
    emit deleted(deletions_.back().name);
}

void Workspace::deleteSweep() {
    deleteSelected(study_.sweeps, study_.selectedSweep, sweepName);
}

void Workspace::deleteBench() {
    deleteSelected(study_.benches, study_.selectedBench, benchName);
}

std::function<void()> Workspace::undoDeletion() {
    if (deletions_.empty()) return {};
    Deletion last = std::move(deletions_.back());
    deletions_.pop_back();
    const auto putBack = [&](auto& list, auto& item) {
        const std::size_t index = std::min(last.index, list.size());
        list.insert(list.begin() + static_cast<std::ptrdiff_t>(index), std::move(item));
        return index;
    };
    const int id = std::visit([](const auto& item) { return item.id; }, last.item);
    if (auto* kept = std::get_if<KeptRun>(&last.item)) {
        if (std::ranges::count(study_.runs, kept->colour, &KeptRun::colour) > 0)
            kept->colour = colourFor(kept->run, study_.runs);
        // Or the next run would take its place again.
        kept->isLasting = true;
        study_.selected = putBack(study_.runs, *kept);
        announce();
        emit runSelected();
    } else if (auto* bench = std::get_if<Bench>(&last.item)) {
        selectBench(putBack(study_.benches, *bench));
    } else {
        selectSweep(putBack(study_.sweeps, std::get<Sweep>(last.item)));
    }
    setModified(true);
    return [this, id] { deleteWithId(id); };
}

void Workspace::deleteWithId(int id) {
    if (const auto sweep = std::ranges::find(study_.sweeps, id, &Sweep::id); sweep != study_.sweeps.end()) {
        study_.selectedSweep = static_cast<std::size_t>(sweep - study_.sweeps.begin());
        return deleteSweep();
    }
    if (const auto bench = std::ranges::find(study_.benches, id, &Bench::id); bench != study_.benches.end()) {
        study_.selectedBench = static_cast<std::size_t>(bench - study_.benches.begin());
        return deleteBench();
    }
    deleteRun(id);
}

void Workspace::select(int id) {
    const KeptRun* kept = find(id);
    if (kept == nullptr || kept == selected()) return;
    study_.selected = static_cast<std::size_t>(kept - study_.runs.data());
    emit runSelected();
    emit changed();
}

void Workspace::edit(int id, const std::function<void(KeptRun&)>& change) {
    if (KeptRun* kept = findMutable(id)) change(*kept);
    announce();
}

int Workspace::addSweep(Sweep sweep) {
    sweep.id = ++lastId_;
    study_.sweeps.push_back(std::move(sweep));
    selectSweep(study_.sweeps.size() - 1);
    setModified(true);
    return study_.sweeps.back().id;
}

void Workspace::updateSweep(int id, Sweep sweep) {
    const auto kept = std::ranges::find(study_.sweeps, id, &Sweep::id);
    if (kept == study_.sweeps.end()) return;
    *kept = std::move(sweep);
    kept->id = id;
    setModified(true);
    emit changed();
}

void Workspace::selectSweep(std::size_t index) {
    study_.selectedSweep = index;
    emit changed();
}

int Workspace::addBench(Bench bench) {
    bench.id = ++lastId_;
    study_.benches.push_back(std::move(bench));
    selectBench(study_.benches.size() - 1);
    setModified(true);
    return study_.benches.back().id;
}

void Workspace::setJobResult(int id, std::size_t cell, const JobResult& result) {
    if (const auto sweep = std::ranges::find(study_.sweeps, id, &Sweep::id); sweep != study_.sweeps.end()) {
        sweep->cells.at(cell).take(result);
    } else if (const auto bench = std::ranges::find(study_.benches, id, &Bench::id);
               bench != study_.benches.end()) {
        bench->cells.at(cell) = result;
    } else {
        return;
    }
    setModified(true);
    emit changed();
}

void Workspace::selectBench(std::size_t index) {
    study_.selectedBench = index;
    emit changed();
}

void Workspace::replace(Study study) {
    study_ = std::move(study);
    for (KeptRun& kept : study_.runs) {
        kept.id = ++lastId_;
        kept.isLasting = true;
    }
    for (Sweep& sweep : study_.sweeps) sweep.id = ++lastId_;
    for (Bench& bench : study_.benches) bench.id = ++lastId_;
    deletions_.clear();
    emit replaced();
    emit measuringChanged();
    chosenSolve_.reset();
    setModified(false);
    announce();
    emit runSelected();
}

void Workspace::setModified(bool modified) {
    modified_ = modified;
    emit this->modified();
}

void Workspace::chooseSolve(SolveId id) {
    chosenSolve_ = id;
    isPicked_ = true;
    emit solveChosen();
    emit changed();
}

void Workspace::moveSolve(int count) {
    if (const SolveTrace* now = solve()) {
        const std::vector<SolveTrace>& all = run()->solves;
        chooseSolve(all[static_cast<std::size_t>(
                            std::clamp<std::ptrdiff_t>(now - all.data() + count, 0, std::ssize(all) - 1))]
                        .context.id);
    }
}

void Workspace::holdSolve() {
    const SolveTrace* now = solve();
    if (now == nullptr || chosenSolve_ == now->context.id) return;
    isPicked_ = isSolvePicked();
    chosenSolve_ = now->context.id;
    emit solveChosen();
    emit changed();
}

void Workspace::follow() {
    chosenSolve_.reset();
    emit solveChosen();
    emit changed();
}

void Workspace::announce() {
    emit runsChanged();
    emit changed();
}

}  // namespace ipmscope
