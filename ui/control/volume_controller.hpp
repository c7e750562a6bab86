#pragma once

#include <QElapsedTimer>

#include "core/study/volumes/volume.hpp"
#include "ui/control/volume_stack.hpp"
#include "ui/control/worker.hpp"
#include "ui/control/workspace.hpp"

namespace ipmscope {

class JobStore;
class VolumeJobs;

/// Solves, opens and saves the study's volume in the background. Its finished slices stay in the user's cache, so
/// that solving it again goes on from them: for a week, or for as long as a saved study names them.
class VolumeController final : public QObject {
    Q_OBJECT

public:
    explicit VolumeController(Workspace& workspace);

    void solve(const Request& request, const std::string& slices);
    void open(const std::string& path);
    /// Needs a volume that was solved here. Missing slices are NaN.
    void save(const std::string& path);
    void stop();
    /// Keeps the slices in the cache for as long as this file is there.
    void keepFor(const QString& study) const;

    bool isSolving() const { return worker_.isBusy(); }
    bool isBusy() const { return isSolving() || writer_.isBusy(); }
    const VolumeStack& stack() const { return stack_; }
    /// Absent unless it was solved here.
    const std::optional<Volume>& volume() const { return volume_; }
    /// As the user gave it.
    const Request& request() const { return request_; }
    const std::string& title() const { return title_; }
    std::string timeLeft() const;

signals:
    /// Another volume has taken the place of the last.
    void replaced();
    void changed();
    void saved(const QString& path);
    void failed(const ipmscope::InputError& error);

private:
    void replace(VolumeStack stack, std::optional<Volume> volume, std::string title);
    /// Shows the volume of a study that has been opened, as far as its slices are still there. It solves nothing.
    void restore();
    /// In the worker's thread: hands over the volume with the slices that are finished.
    void postFinished(const Request& request, const VolumeJobs& jobs, const JobStore& store,
                      const std::stop_token& stop, const Worker::Post& post);
    void postSlice(const Volume& volume, std::size_t job, const JobResult& result, const Array& image,
                   const Worker::Post& post);

    Workspace& workspace_;
    VolumeStack stack_;
    std::optional<Volume> volume_;
    Request request_;
    std::string title_;
    /// Since the slices that were found finished have been read, and how many those are.
    QElapsedTimer clock_;
    std::size_t found_ = 0;
    Worker worker_;
    Worker writer_;
};

}  // namespace ipmscope
