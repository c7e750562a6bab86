#include "ui/control/volume_controller.hpp"

#include <QDateTime>
#include <QDir>
#include <QStandardPaths>
#include <algorithm>

#include "core/io/file.hpp"
#include "core/study/jobs/job_store.hpp"
#include "core/study/jobs/runner.hpp"
#include "core/study/volumes/volume_jobs.hpp"

namespace ipmscope {
namespace {

/// Each volume has a folder of its own, whose time is that of its last use.
JobStore cacheOf(const Volume& volume) {
    return JobStore::open(QStandardPaths::writableLocation(QStandardPaths::CacheLocation).toStdString() +
                          "/volumes/" + volume.name);
}

void forgetOldVolumes(const JobStore& beside) {
    constexpr int daysKept = 7;
    const QDir cache = QFileInfo(QString::fromStdString(beside.folder())).dir();
    for (const QFileInfo& folder : cache.entryInfoList(QDir::Dirs | QDir::NoDotAndDotDot | QDir::NoSymLinks)) {
        if (folder.lastModified().daysTo(QDateTime::currentDateTime()) > daysKept)
            QDir(folder.filePath()).removeRecursively();
    }
}

bool mayBeMisplaced(const Volume& volume) {
    using enum Doubt::Kind;
    return std::ranges::any_of(volume.description.doubts, [](const Doubt& doubt) {
        return doubt.kind == UnclearAxis || doubt.kind == TiltedAxis || doubt.kind == NoObject ||
               doubt.kind == OtherReading || doubt.kind == PoorFit;
    });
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
        VolumeJobs jobs(settled, slices, stop);
        const Volume& volume = jobs.volume;
        JobStore store = cacheOf(volume);
        jobs.writePlan(store);
        store.resume(jobs);
        forgetOldVolumes(store);
        post([=, this] {
            request_ = request;
            replace(VolumeStack(volume.layout), volume, volume.description.title);
        });
        const auto show = [&](std::size_t job, const JobResult& result, const Array& image) {
            post([=, this, values = VolumeStack::reduced(image, volume.layout)]() mutable {
                volume_->results[stack_.first() + job] = result;
                stack_.put(job, std::move(values));
            });
        };
        for (const auto& [slice, result] : volume.results) {
            throwIfCancelled(stop);
            show(slice - volume.range.first, result, jobs.imageOf(store, slice - volume.range.first));
        }
        post([this, found = volume.results.size()] {
            found_ = found;
            clock_.start();
        });
        const auto keep = [&](const Attempt& done) {
            store.keep(jobs.fileOf(done.job), done);
            show(done.job, done.result, done.image);
        };
        finishJobs(jobs, keep, stop);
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
        VolumeJobs(volume).assemble(cacheOf(volume), path);
        post([this, path] { emit saved(QString::fromStdString(path)); });
    });
    emit changed();
}

void VolumeController::stop() {
    worker_.requestStop();
}

std::string VolumeController::timeLeft() const {
    if (!isSolving() || !volume_ || !clock_.isValid() || volume_->results.size() <= found_) return {};
    return ipmscope::timeLeft(volume_->range.count() - volume_->results.size(), volume_->results.size() - found_,
                              static_cast<double>(clock_.elapsed()) / 1000);
}

}  // namespace ipmscope
