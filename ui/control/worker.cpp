#include "ui/control/worker.hpp"

#include <utility>

#include "core/system/process.hpp"

namespace ipmscope {

Worker::Worker(QObject* parent) : QObject(parent) {
    timer_.setInterval(15);
    connect(&timer_, &QTimer::timeout, this, &Worker::drain);
}

Worker::~Worker() {
    cancel();
    for (const auto& each : threads_) each->thread.join();
}

void Worker::start(Job job) {
    cancel();
    current_ = threads_.emplace_back(std::make_shared<Thread>());
    current_->thread =
        std::jthread([this, own = current_.get(), job = std::move(job)](const std::stop_token& stop) {
            // The window must win the cores.
            os::lowerThreadPriority();
            const Post post = [own](Delivery delivery) {
                const std::scoped_lock lock(own->mutex);
                own->mailbox.push_back(std::move(delivery));
            };
            const auto fail = [&](const InputError& error) { post([this, error] { emit failed(error); }); };
            try {
                job(stop, post);
            } catch (const Cancelled&) {
                // Whoever cancelled knows.
            } catch (const InputError& error) {
                fail(error);
            } catch (const std::bad_alloc&) {
                fail(InputError("there is not enough memory"));
            } catch (const std::exception& error) {
                fail(InputError(error.what()));
            }
            // Each thread has its own heap, whose free pages would otherwise stay with the process.
            os::returnFreeMemory();
            const std::scoped_lock lock(own->mutex);
            own->finished = true;
            // The end is not left to the timer, since someone may be waiting for it.
            QMetaObject::invokeMethod(this, &Worker::drain, Qt::QueuedConnection);
        });
    timer_.start();
}

void Worker::requestStop() {
    if (current_) current_->thread.request_stop();
}

void Worker::cancel() {
    requestStop();
    current_.reset();
}

void Worker::drain() {
    bool anyNews = false;
    // A delivery may start or cancel a job, so this walks a copy.
    for (const std::shared_ptr<Thread>& each : std::vector(threads_.begin(), threads_.end())) {
        std::unique_lock lock(each->mutex);
        const std::vector<Delivery> batch = std::exchange(each->mailbox, {});
        const bool finished = each->finished;
        lock.unlock();

        anyNews = anyNews || (each == current_ && (finished || !batch.empty()));
        for (const Delivery& delivery : batch) {
            if (each == current_) delivery();
        }
        if (!finished) continue;
        if (each == current_) current_.reset();
        if (each->thread.joinable()) each->thread.join();
        threads_.remove(each);
    }
    if (threads_.empty()) timer_.stop();
    if (anyNews) emit delivered();
}

}  // namespace ipmscope
