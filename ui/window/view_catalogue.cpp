#include "ui/window/view_catalogue.hpp"

#include <algorithm>

#include "ui/views/plane/plane_view.hpp"
#include "ui/views/regions_view.hpp"

namespace ipmscope {
namespace {

bool suitsAny(const Run& /*run*/) {
    return true;
}

bool hasInnerIterations(const Run& run) {
    return !run.setup.inForce.is("method", "direct");
}

bool canBeRebuilt(const Run& run) {
    return run.setup.can().rebuild;
}

}  // namespace

bool ViewEntry::applies(const Workbench& workbench) const {
    const Run* run = workbench.workspace.run();
    return (run != nullptr && suits(*run)) || (hasOwnMatter != nullptr && hasOwnMatter(workbench));
}

const std::vector<ViewEntry>& viewEntries() {
    const auto tr = [](const char* text) { return QObject::tr(text); };
    static const std::vector<ViewEntry> entries{
        {"inner", ViewGroup::Solve, tr("Plots"), tr("The selected solve, inner iteration by inner iteration"),
         Qt::CTRL | Qt::Key_1, hasInnerIterations, tr("a run with inner iterations")},
        {"why", ViewGroup::Solve, tr("Why"),
         tr("Why a solve can stop early: the parts of the infeasibility, the Newton system and its spectrum"),
         Qt::CTRL | Qt::SHIFT | Qt::Key_W, canBeRebuilt, tr("a run that can be solved again")},
        {"centrality", ViewGroup::Solve, tr("Centrality"), tr("How near the step leads to the central path"),
         Qt::CTRL | Qt::Key_5, canBeRebuilt, tr("a run that can be solved again")},
        {"table", ViewGroup::Solve, tr("Table"), tr("The selected solve's numbers"), Qt::CTRL | Qt::Key_7,
         hasInnerIterations, tr("a run with inner iterations")},
        {"outer", ViewGroup::Run, tr("Plots"), tr("The selected run, outer iteration by outer iteration"),
         Qt::CTRL | Qt::Key_2, suitsAny, tr("a run")},
        {"plane", ViewGroup::Run, tr("Plane"), tr("The constraints and the iterates of a problem in two variables"),
         Qt::CTRL | Qt::Key_6, [](const Run& run) { return PlaneView::canShow(&run); },
         tr("an LP or QP in two variables")},
        {"duals",
         ViewGroup::Run,
         tr("Multipliers"),
         tr("The shadow prices and reduced costs, or the proof that there is no optimum"),
         {},
         [](const Run& run) { return run.setup.can().editModel; },
         tr("an LP or QP")},
        {"compare", ViewGroup::Comparison, tr("Compare"), tr("The runs in the list, side by side"),
         Qt::CTRL | Qt::Key_3, suitsAny, tr("a run")},
        {"sweep", ViewGroup::Comparison, tr("Sweep and tune"),
         tr("Try many values of one or two settings, or search for the best"), Qt::CTRL | Qt::Key_4, canBeRebuilt,
         tr("a run that can be solved again"),
         [](const Workbench& workbench) { return workbench.workspace.study().sweep() != nullptr; }},
        // It has no purpose to lack, since a bench is started there.
        {"profile",
         ViewGroup::Comparison,
         tr("Profile"),
         tr("Compare settings over a set of problems"),
         Qt::CTRL | Qt::SHIFT | Qt::Key_P,
         [](const Run& /*run*/) { return false; },
         {},
         [](const Workbench& workbench) { return workbench.workspace.study().bench() != nullptr; }},
        {"images",
         ViewGroup::Image,
         tr("Large"),
         tr("Give the images the room of the plots"),
         {},
         [](const Run& run) { return run.setup.can().showSolution; },
         tr("a run with a solution")},
        {"regions", ViewGroup::Image, tr("Regions"), tr("Measure parts of the image, with error bars"),
         Qt::CTRL | Qt::SHIFT | Qt::Key_M, RegionsView::canShow, tr("the images of tomography")},
        {"weights", ViewGroup::Image, tr("Weights"), tr("The reconstruction at several weights of its penalty"),
         Qt::CTRL | Qt::Key_9, [](const Run& run) { return run.setup.inForce.has("weight"); },
         tr("the penalties gradient and tv")},
        {"volume", ViewGroup::Image, tr("Volume"), tr("All the slices of a scan"), Qt::CTRL | Qt::Key_8,
         [](const Run& run) { return run.setup.can().importScan && run.setup.data->has("slice"); },
         tr("a scan with several slices"),
         [](const Workbench& workbench) { return workbench.workspace.study().volume.has_value(); }}};
    return entries;
}

const ViewEntry& viewEntry(const QString& page) {
    return *std::ranges::find(viewEntries(), page, &ViewEntry::page);
}

QString titleOf(ViewGroup group, const Run* run) {
    switch (group) {
    case ViewGroup::Solve: return QObject::tr("This solve");
    case ViewGroup::Run: return QObject::tr("This run");
    case ViewGroup::Comparison: return QObject::tr("Runs compared");
    case ViewGroup::Image: break;
    }
    const SharedFields frame = run != nullptr ? run->lastFrame() : nullptr;
    return frame && !frame->empty() && !frame->front().isImage() ? QObject::tr("Solution") : QObject::tr("Image");
}

QString helpOf(ViewGroup group) {
    switch (group) {
    case ViewGroup::Solve:
        return QObject::tr(
            "A solve finds one direction from a linear system, in many inner iterations. When could it stop?");
    case ViewGroup::Run:
        return QObject::tr(
            "A run takes the interior point method to its end, in outer iterations of one or more solves each. "
            "Does it converge?");
    case ViewGroup::Comparison: return QObject::tr("Which settings reach the optimum with the least work?");
    case ViewGroup::Image: break;
    }
    return QObject::tr("What has the run found?");
}

}  // namespace ipmscope
