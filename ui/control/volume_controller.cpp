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

/// In a volume's folder: the paths of the studies that name it, one to a line.
constexpr const char* listOfStudies = "studies.txt";

bool isInAStudy(const QDir& folder) {
    QFile list(folder.filePath(listOfStudies));
    return list.open(QIODevice::ReadOnly) &&
           std::ranges::any_of(QString::fromUtf8(list.readAll()).split(u'\n'),
                               [](const QString& study) { return QFileInfo::exists(study); });
}

void forgetOldVolumes(const JobStore& beside) {
    constexpr int daysKept = 7;
    const QDir cache = QFileInfo(QString::fromStdString(beside.folder())).dir();
    for (const QFileInfo& folder : cache.entryInfoList(QDir::Dirs | QDir::NoDotAndDotDot | QDir::NoSymLinks)) {
        if (folder.lastModified().daysTo(QDateTime::currentDateTime()) > daysKept && !isInAStudy(folder.filePath()))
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

VolumeController::VolumeController(Workspace& workspace) : workspace_(workspace) {
    connect(&workspace, &Workspace::replaced, this, &VolumeController::restore);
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

void VolumeController::postSlice(const Volume& volume, std::size_t job, const JobResult& result, const Array& image,
                                 const Worker::Post& post) {
    post([=, this, values = VolumeStack::reduced(image, volume.layout)]() mutable {
        volume_->results[stack_.first() + job] = result;
        stack_.put(job, std::move(values));
    });
}

void VolumeController::postFinished(const Request& request, const VolumeJobs& jobs, const JobStore& store,
                                    const std::stop_token& stop, const Worker::Post& post) {
    post([this, request, volume = jobs.volume] {
        request_ = request;
        replace(VolumeStack(volume.layout), volume, volume.description.title);
    });
    for (const auto& [slice, result] : jobs.volume.results) {
        throwIfCancelled(stop);
        const std::size_t job = slice - jobs.volume.range.first;
        postSlice(jobs.volume, job, result, jobs.imageOf(store, job), post);
    }
}

void VolumeController::restore() {
    worker_.cancel();
    clock_.invalidate();
    replace({}, std::nullopt, {});
    const std::optional<KeptVolume>& kept = workspace_.study().volume;
    if (kept && kept->request && FileStamp(kept->plan).isThere) {
        worker_.start([this, kept](const std::stop_token& stop, const Worker::Post& post) {
            VolumeJobs jobs = VolumeJobs::ofPlan(kept->plan);
            JobStore store = JobStore::around(kept->plan);
            store.gather(jobs);
            postFinished(*kept->request, jobs, store, stop, post);
        });
    } else if (kept && FileStamp(kept->file).isThere) {
        open(kept->file);
    }
    emit changed();
}

void VolumeController::keepFor(const QString& study) const {
    const std::optional<KeptVolume>& kept = workspace_.study().volume;
    if (!kept || !FileStamp(kept->plan).isThere) return;
    QFile list(QFileInfo(QString::fromStdString(kept->plan)).dir().filePath(listOfStudies));
    if (list.open(QIODevice::Append)) list.write(QFileInfo(study).absoluteFilePath().toUtf8() + '\n');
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
        post([this, kept = KeptVolume{request, volume.range.text(), jobs.planPath(store)}]() mutable {
            // The same volume again stays where its regions were drawn.
            if (const auto& before = workspace_.study().volume;
                before && before->request == kept.request && before->slices == kept.slices)
                kept.crossing = before->crossing;
            workspace_.setVolume(kept);
            workspace_.setModified(true);
        });
        postFinished(request, jobs, store, stop, post);
        post([this, found = volume.results.size()] {
            found_ = found;
            clock_.start();
        });
        const auto keep = [&](const Attempt& done) {
            store.keep(jobs.fileOf(done.job), done);
            postSlice(volume, done.job, done.result, done.image, post);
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
                const std::optional<KeptVolume>& kept = workspace_.study().volume;
                if (!kept || kept->file != path) workspace_.setVolume({.file = path});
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
    writer_.start([this, path, volume = *volume_, kept = *workspace_.study().volume](const std::stop_token&,
                                                                                     const Worker::Post& post) {
        requireNotAnInput(path, volume.inputs);
        VolumeJobs(volume).assemble(JobStore::around(kept.plan), path);
        post([this, path, kept] {
            if (std::optional<KeptVolume> now = workspace_.study().volume; now && now->plan == kept.plan) {
                now->file = path;
                workspace_.setVolume(*now);
                workspace_.setModified(true);
            }
            emit saved(QString::fromStdString(path));
        });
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
