#pragma once

#include <QElapsedTimer>

#include "core/study/volumes/volume.hpp"
#include "ui/control/volume_stack.hpp"
#include "ui/control/worker.hpp"

namespace ipmscope {

/// Solves, opens and saves one volume in the background. It is no part of the study: its finished slices stay in
/// the user's cache for a week, so that solving it again goes on from them.
class VolumeController final : public QObject {
    Q_OBJECT

public:
    VolumeController();

    void solve(const Request& request, const std::string& slices);
    void open(const std::string& path);
    /// Needs a volume that was solved here. Missing slices are NaN.
    void save(const std::string& path);
    void stop();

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
