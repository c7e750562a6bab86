#include "ui/control/region_meter.hpp"

namespace ipmscope {

RegionMeter::RegionMeter(Workspace& workspace, const RunController& runs) : workspace_(workspace), runs_(runs) {
    for (const auto& [worker, id] : {std::pair(&ofNoise_, &runOfBars_), {&ofHalfWeight_, &runOfHalfWeight_}}) {
        connect(worker, &Worker::delivered, this, &RegionMeter::arrived);
        connect(worker, &Worker::failed, this, [this, run = id](const InputError& error) {
            solved_[*run].failure = tr("The solve failed: %1.").arg(error.what());
        });
    }
    connect(&workspace, &Workspace::runsChanged, this, &RegionMeter::forgetWhatIsGone);
    connect(&workspace, &Workspace::replaced, this, [this] { noise_ = workspace_.study().measuring.noise; });
    connect(&workspace, &Workspace::measuringChanged, this, &RegionMeter::followNoise);
    // The user's own run comes first.
    connect(&runs, &RunController::takingOver, this, [this] {
        ofNoise_.cancel();
        ofHalfWeight_.cancel();
    });
}

const std::vector<Response>* RegionMeter::Solved::find(const Region& region) const {
    const auto found =
        std::ranges::find_if(responses, [&](const auto& each) { return each.first.hasPixelsOf(region); });
    return found == responses.end() ? nullptr : &found->second;
}

const Region* RegionMeter::nextRegion(const Solved& solved) const {
    for (const Region& region : workspace_.study().measuring.regions) {
        if (region.plane == Region::Plane::Slice && solved.find(region) == nullptr) return &region;
    }
    return nullptr;
}

RegionTable RegionMeter::tableOf(const KeptRun& kept) {
    const Measuring& measuring = workspace_.study().measuring;
    const Solved& solved = solved_[kept.id];
    RegionSolves solves{.halfWeight = solved.halfWeight.value_or(nullptr), .noise = solved.noise};
    for (const Region& region : measuring.regions) {
        const std::vector<Response>* found = solved.find(region);
        solves.responses.push_back(found != nullptr ? *found : std::vector<Response>());
    }
    const bool maySolve = whyNoErrorBars(kept.run).empty() && solved.failure.isEmpty() && !runs_.isBusy();
    if (maySolve && !ofNoise_.isBusy()) {
        if (const Region* region = nextRegion(solved)) {
            solveRegion(kept, *region);
        } else if (!solved.responses.empty() && !solved.halfWeight && !ofHalfWeight_.isBusy()) {
            solveHalfWeight(kept);
        }
    }
    std::vector<Field> images;
    if (const SharedFields frame = kept.run.lastFrame()) {
        std::ranges::copy_if(*frame, std::back_inserter(images),
                             [](const Field& field) { return field.layer == layers::solution && field.isImage(); });
    }
    const Array* values = kept.run.solution.get();
    const bool isLaidOutAlike =
        values != nullptr && !images.empty() &&
        values->shape == std::vector{images.size(), images.front().rows, images.front().columns()};
    return {measuring, images, isLaidOutAlike ? values : nullptr, isLaidOutAlike ? solves : RegionSolves()};
}

QString RegionMeter::lackOf(const KeptRun& kept) const {
    if (const std::string why = whyNoErrorBars(kept.run); !why.empty()) return QString::fromStdString(why);
    const auto found = solved_.find(kept.id);
    if (found != solved_.end() && !found->second.failure.isEmpty()) return found->second.failure;
    if (found == solved_.end() || nextRegion(found->second) != nullptr) return tr("Solving for the error bars…");
    if (!found->second.halfWeight) return tr("Solving again at half the weight…");
    return *found->second.halfWeight ? QString() : tr("At half the weight, the run did not end optimal.");
}

std::shared_ptr<ErrorBars> RegionMeter::barsOf(const KeptRun& kept) {
    if (std::exchange(runOfBars_, kept.id) != kept.id || !bars_)
        bars_ = std::make_shared<ErrorBars>(kept.run, noise_);
    return bars_;
}

void RegionMeter::solveRegion(const KeptRun& kept, const Region& region) {
    ofNoise_.compute(
        [bars = barsOf(kept), region](const std::stop_token& stop) {
            return std::pair(bars->responsesOf(region, stop), bars->describeNoise(stop));
        },
        [this, id = kept.id, region](const std::pair<std::vector<Response>, std::string>& found) {
            Solved& solved = solved_[id];
            const std::vector<Region>& regions = workspace_.study().measuring.regions;
            // A few that have gone stay, for an undo.
            constexpr std::size_t spare = 8;
            if (solved.responses.size() > regions.size() + spare) {
                solved.responses.erase(std::ranges::find_if(solved.responses, [&](const auto& each) {
                    return std::ranges::none_of(regions,
                                                [&](const Region& now) { return now.hasPixelsOf(each.first); });
                }));
            }
            solved.responses.emplace_back(region, found.first);
            solved.noise = found.second;
        });
}

void RegionMeter::solveHalfWeight(const KeptRun& kept) {
    runOfHalfWeight_ = kept.id;
    ofHalfWeight_.compute(
        [setup = kept.run.setup](const std::stop_token& stop) { return solveAtHalfWeight(setup, stop); },
        [this, id = kept.id](const std::shared_ptr<const Array>& image) { solved_[id].halfWeight = image; });
}

QString RegionMeter::addPixelNoise(const KeptRun& kept) {
    if (const std::string why = whyNoErrorBars(kept.run); !why.empty()) return QString::fromStdString(why);
    if (const QString& failure = solved_[kept.id].failure; !failure.isEmpty()) return failure;
    if (!ofNoise_.isBusy() && !runs_.isBusy()) {
        ofNoise_.compute([bars = barsOf(kept)](const std::stop_token& stop) { return bars->pixelNoise(stop); },
                         [this, id = kept.id](std::vector<Field> fields) {
                             workspace_.edit(id, [&](KeptRun& own) {
                                 if (const SharedFields& known = own.run.findings)
                                     fields.insert(fields.begin(), known->begin(), known->end());
                                 own.run.findings = std::make_shared<std::vector<Field>>(std::move(fields));
                             });
                         });
    }
    return tr("Estimating each pixel's noise from a few random solves…");
}

void RegionMeter::forgetWhatIsGone() {
    std::erase_if(solved_, [this](const auto& entry) { return workspace_.find(entry.first) == nullptr; });
    if (workspace_.find(runOfHalfWeight_) == nullptr) ofHalfWeight_.cancel();
    if (workspace_.find(runOfBars_) != nullptr) return;
    ofNoise_.cancel();
    bars_.reset();
}

void RegionMeter::followNoise() {
    if (std::exchange(noise_, workspace_.study().measuring.noise) == workspace_.study().measuring.noise) return;
    ofNoise_.cancel();
    bars_.reset();
    for (auto& [id, solved] : solved_) solved = {{}, {}, solved.halfWeight, {}};
    for (const KeptRun& kept : workspace_.study().runs) {
        if (!kept.run.findings) continue;
        auto others = std::make_shared<std::vector<Field>>(*kept.run.findings);
        if (std::erase_if(*others, [](const Field& field) { return field.layer == layers::pixelNoise; }) > 0)
            workspace_.edit(kept.id, [&](KeptRun& own) { own.run.findings = others; });
    }
}

}  // namespace ipmscope
