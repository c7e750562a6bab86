#pragma once

#include <QObject>
#include <QTimer>
#include <functional>
#include <list>
#include <mutex>
#include <thread>

#include "core/support/error.hpp"

namespace ipmscope {

/// Runs one job at a time off the window's thread. A job hands back closures, which a timer runs on the window's
/// thread. Starting a job cancels the one before, whose late results are dropped; nothing ever waits for it, until
/// the Worker is destroyed.
class Worker final : public QObject {
    Q_OBJECT

public:
    using Delivery = std::function<void()>;
    using Post = std::function<void(Delivery)>;
    using Job = std::function<void(const std::stop_token&, const Post&)>;

    explicit Worker(QObject* parent = nullptr);
    ~Worker() override;

    void start(Job job);

    /// Starts a job with one result, which goes to `take` on the window's thread.
    template <class Compute, class Take>
    void compute(Compute compute, Take take) {
        start([=](const std::stop_token& stop, const Post& post) {
            post([take, result = compute(stop)]() mutable { take(std::move(result)); });
        });
    }

    /// Asks the job to stop, and still takes what it hands back.
    void requestStop();
    void cancel();
    bool isBusy() const { return current_ != nullptr; }

signals:
    /// After each batch of deliveries, and when the job has ended.
    void delivered();
    void failed(const ipmscope::InputError& error);

private:
    struct Thread {
        std::mutex mutex;
        std::vector<Delivery> mailbox;
        bool finished = false;
        std::jthread thread;
    };

    void drain();

    std::list<std::shared_ptr<Thread>> threads_;
    std::shared_ptr<Thread> current_;
    QTimer timer_;
};

}  // namespace ipmscope
