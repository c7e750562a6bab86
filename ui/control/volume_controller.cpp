#include "ui/control/volume_controller.hpp"

#include <QDateTime>
#include <QDir>
#include <QStandardPaths>
#include <algorithm>

#include "core/io/file.hpp"
#include "core/study/volumes/volume_report.hpp"
#include "core/study/volumes/volume_solver.hpp"

namespace ipmscope {
namespace {

/// Each volume has a folder of its own, whose time is that of its last use.
SliceStore cacheOf(const Volume& volume) {
    return {
        QStandardPaths::writableLocation(QStandardPaths::CacheLocation).toStdString() + "/volumes/" + volume.name,
        volume};
}

void forgetOldVolumes(const SliceStore& beside) {
    constexpr int daysKept = 7;
    const QDir cache = QFileInfo(QString::fromStdString(beside.folder())).dir();
    for (const QFileInfo& folder : cache.entryInfoList(QDir::Dirs | QDir::NoDotAndDotDot | QDir::NoSymLinks)) {
        if (folder.lastModified().daysTo(QDateTime::currentDateTime()) > daysKept)
            QDir(folder.filePath()).removeRecursively();
    }
}

/// The doubts about its geometry are among those without a remedy.
bool mayBeMisplaced(const Volume& volume) {
    return std::ranges::any_of(volume.description.doubts,
                               [](const Doubt& doubt) { return doubt.remedy == Options(); });
}

}  // namespace

VolumeController::VolumeController() {
    for (const Worker* worker : {&worker_, &writer_}) {
        connect(worker, &Worker::delivered, this, &VolumeController::changed);
        connect(worker, &Worker::failed, this, &VolumeController::failed);
    }
}

void VolumeController::replace(VolumeStack stack, std::optional<Volume> volume, std::string title) {
    stack_ = std::move(stack);
    volume_ = std::move(volume);
    title_ = std::move(title);
    emit replaced();
}

void VolumeController::solve(const Request& request, const std::string& slices) {
    clock_.invalidate();
    // Another range of the same volume keeps its axis and grid, and with them its finished slices.
    const Request settled = volume_ && request == request_ && !volume_->results.empty() && !mayBeMisplaced(*volume_)
                                ? volume_->request
                                : request;
    worker_.start([=, this](const std::stop_token& stop, const Worker::Post& post) {
        VolumeSolver solver(settled, slices, stop);
        Volume& volume = solver.volume();
        const SliceStore store = cacheOf(volume);
        store.open(volume, false);
        forgetOldVolumes(store);
        post([=, this] {
            request_ = request;
            replace(VolumeStack(volume.layout), volume, volume.description.title);
        });
        const auto show = [&](const SliceResult& result, const Array& image) {
            post([this, result, values = VolumeStack::reduced(image, volume.layout)]() mutable {
                volume_->results[result.slice] = result;
                stack_.put(result.slice - stack_.first(), std::move(values));
            });
        };
        for (const auto& [slice, result] : volume.results) {
            throwIfCancelled(stop);
            show(result, store.imageOf(slice));
        }
        post([this, found = volume.results.size()] {
            found_ = found;
            clock_.start();
        });
        solver.run(&store, show, stop);
    });
    emit changed();
}

void VolumeController::open(const std::string& path) {
    worker_.start([this, path](const std::stop_token& stop, const Worker::Post& post) {
        namingFile(path, [&] {
            const VolumeReader file(path);
            post([this, path, layout = file.layout()] {
                replace(VolumeStack(layout), std::nullopt, fileName(path));
            });
            for (std::size_t index = 0; index < file.layout().slices && !stop.stop_requested(); ++index) {
                post([this, index, values = VolumeStack::reduced(file.slice(index), file.layout())]() mutable {
                    stack_.put(index, std::move(values));
                });
            }
        });
    });
    emit changed();
}

void VolumeController::save(const std::string& path) {
    if (!volume_) return;
    // A new job would drop the report of the one before.
    if (writer_.isBusy()) return emit failed(InputError("the last volume is still being written"));
    writer_.start([this, path, volume = *volume_](const std::stop_token&, const Worker::Post& post) {
        requireNotAnInput(path, volume.inputs);
        cacheOf(volume).assemble(volume, path);
        post([this, path] { emit saved(QString::fromStdString(path)); });
    });
    emit changed();
}

void VolumeController::stop() {
    worker_.requestStop();
}

std::string VolumeController::timeLeft() const {
    if (!isSolving() || !volume_ || !clock_.isValid() || volume_->results.size() <= found_) return {};
    return ipmscope::timeLeft(*volume_, volume_->results.size() - found_,
                              static_cast<double>(clock_.elapsed()) / 1000);
}

}  // namespace ipmscope
