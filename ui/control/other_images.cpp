#include "ui/control/other_images.hpp"

#include "core/study/runs/recorder.hpp"

namespace ipmscope {

OtherImages::OtherImages(Workspace& workspace) : workspace_(workspace) {
    for (const Worker* worker : {&stripWorker_, &classicalWorker_}) {
        connect(worker, &Worker::delivered, this, &OtherImages::stateChanged);
        connect(worker, &Worker::failed, this, &OtherImages::failed);
    }
    connect(&workspace, &Workspace::runSelected, this, [this] {
        if (isMakingStrip() && strip() == nullptr) cancelStrip();
    });
}

void OtherImages::startStrip() {
    const Setup& base = workspace_.run()->setup;
    const Vector weights = weightsAround(base);
    strip_ = {base, {}, weights.size()};
    stripWorker_.start([this, base, weights](const std::stop_token& stop, const Worker::Post& post) {
        for (const double weight : weights) {
            post([this, image = imageAtWeight(base, weight, stop)] {
                strip_->images.insert(
                    std::ranges::upper_bound(strip_->images, image.weight, {}, &WeightImage::weight), image);
            });
        }
    });
    emit stateChanged();
}

void OtherImages::cancelStrip() {
    stripWorker_.cancel();
    emit stateChanged();
}

const OtherImages::Strip* OtherImages::strip() const {
    if (!strip_ || workspace_.run() == nullptr) return nullptr;
    Setup atSameWeight = workspace_.run()->setup;
    atSameWeight.inForce.set("weight", strip_->base.inForce.at("weight"));
    return poseSameProblem(strip_->base, atSameWeight) ? &*strip_ : nullptr;
}

void OtherImages::addClassical() {
    const KeptRun& kept = *workspace_.selected();
    if (std::exchange(classicalOf_, kept.id) == kept.id) return;
    classicalWorker_.compute(
        [request = kept.run.setup.asInForce().with({{"classical", true}}), data = kept.run.setup.data](
            const std::stop_token& stop) { return referencesWithClassical(prepare(request, data, stop), stop); },
        [this, id = kept.id](SharedFields fields) {
            if (fields) workspace_.apply(id, ReferencesEvent{std::move(fields)});
        });
}

}  // namespace ipmscope
