#include "ui/control/trace_follower.hpp"

#include "core/study/runs/recorder.hpp"

namespace ipmscope {
namespace {

/// The last row may have been cut short.
bool continues(const Dataset& now, const Dataset& before) {
    return std::ranges::all_of(before.arrays, [&](const auto& column) {
        const std::vector<double>& old = column.second.values;
        return now.has(column.first) && now.array(column.first).values.size() >= old.size() &&
               std::equal(old.begin(), old.end() - 1, now.array(column.first).values.begin());
    });
}

}  // namespace

TraceFollower::TraceFollower(Workspace& workspace, RunController& runs) : workspace_(workspace), runs_(runs) {
    connect(&timer_, &QTimer::timeout, this, &TraceFollower::poll);
    timer_.start(400);
}

void TraceFollower::poll() {
    const KeptRun* kept = workspace_.selected();
    // A run from a study has no stamps, and stays as it was saved.
    if (kept == nullptr || kept->run.setup.stamps.empty() || !kept->run.setup.can().followFile ||
        worker_.isBusy() || runs_.isBusy())
        return;
    const FileStamp& read = kept->run.setup.stamps.front();
    const std::pair now(kept->id, FileStamp(read.path));
    if (!now.second.isThere || now.second == read || std::exchange(tried_, now) == now) return;
    // A file that cannot be read just now is tried again at its next change.
    worker_.compute([request = kept->run.setup.request](
                        const std::stop_token& stop) { return runToEnd(request, {}, nullptr, stop); },
                    [this, id = kept->id](Run run) {
                        const KeptRun* earlier = workspace_.find(id);
                        if (earlier == nullptr) return;
                        run.hasGrown = true;
                        if (continues(*run.setup.data, *earlier->run.setup.data)) {
                            workspace_.edit(id, [&](KeptRun& grown) { grown.run = std::move(run); });
                            if (earlier->isLasting) workspace_.setModified(true);
                        } else {
                            // The solver has begun again, so this is another run, and the earlier one is over.
                            workspace_.edit(id, [](KeptRun& over) { over.run.setup.stamps.clear(); });
                            workspace_.add({std::move(run)}, true);
                            workspace_.setModified(true);
                        }
                    });
}

}  // namespace ipmscope
