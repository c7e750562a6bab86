#pragma once

#include "ui/images/image_remarks.hpp"
#include "ui/images/layer_catalogue.hpp"
#include "ui/images/material_marker.hpp"
#include "ui/images/moment_bar.hpp"
#include "ui/images/run_pair.hpp"
#include "ui/images/tools/image_tools.hpp"
#include "ui/scans/doubt_list.hpp"
#include "ui/views/text_table.hpp"
#include "ui/views/view.hpp"

class QBoxLayout;
class QStackedWidget;

namespace ipmscope {

/// The selected run's solution as images, signals or a table of named variables: at any outer iteration, at the
/// inner iteration under the plot's cursor, or beside another run's after the same work.
class ResultPanel final : public View {
    Q_OBJECT

public:
    ResultPanel(Workbench& workbench, QAction* enlarge);

    /// By the layers' keys; `beside` may be empty. With `work`, at equal work, and `beside` may name the other run.
    void showLayers(const QString& main, const QString& beside, std::optional<int> work = std::nullopt);
    /// As the button does: it solves with another rule if there is no run to compare with.
    void compareAtWork(std::optional<int> work);
    /// As `showLayers` takes them.
    QStringList shownLayers() const;
    /// Absent unless two runs stand side by side at equal work.
    std::optional<int> shownWork() const;
    /// Null unless they do.
    const PairAtWork* shownPair() const { return source_.pair ? &*source_.pair : nullptr; }
    QStringList offeredLayers() const;
    std::optional<Drawing> drawing() const override;
    /// Through the outer iterations whose images the run has kept, or up to the work shown, at the levels shown
    /// now.
    Animation animation() const override;
    /// The true values of what is shown.
    const std::vector<Field>& shownFields() const { return shownFields_; }

    /// Turns to the tool with which regions are drawn.
    void showRegions();

    QSize minimumSizeHint() const override;

signals:
    /// A doubt has no remedy that could be applied at once.
    void scanSettingsWanted();

protected:
    void refresh() override;
    void resizeEvent(QResizeEvent* event) override;

private:
    /// What the pictures were made from, so that they are made again only when it changes.
    struct Source {
        SharedFields frame{};
        std::tuple<int, SolveId, int> inspected{};
        std::optional<PairAtWork> pair{};
        SharedFields references{};
        std::array<QString, 2> layers{};
        int revision = 0;
        bool operator==(const Source&) const = default;
    };

    void layOut();
    /// Puts the controls in one row or two, and the footer below or beside the pictures, whichever leaves these
    /// larger. The footer's room does not depend on the tool, so that no tool resizes them.
    void arrange();
    bool isLow() const;
    void connectParts();
    void applyRemedy(const Options& remedy);
    void showTrueAmounts();
    /// Shows that run, with the image as it was beside it.
    void solveBeside(const Request& request);

    bool inspects() const;
    void showRun(const KeptRun& kept);
    void showOuter(const KeptRun& kept);
    void showInspected(const Replay& replay);
    void showPair(const KeptRun& partner);
    void offerPartner(const Run& run);
    /// Whether it differs from that of the pictures, whose source it then becomes.
    bool takeSource(Source source);
    void updateChoosers(const LayerCatalogue& catalogue, const KeptRun* partner = nullptr);
    void present(const LayerCatalogue& catalogue, const std::vector<Culprit>& culprits = {});
    void showTiles(std::vector<ImageTile> tiles);
    void showVariables(const Field& values);
    void showQuality(const Run& run, int outer);
    void noteOuter(const Run& run, int outer);
    void measureRegions(const KeptRun& kept);
    /// Starts on the layers that are made on request, if they are chosen and not there, and says so.
    void fetchLayers(const LayerCatalogue& catalogue);
    QString headingAt(long long work) const;
    Animation animationAtWork() const;

    QAction* enlarge_;
    QAction* equalWork_;
    QWidget* equalWorkButton_ = nullptr;
    QComboBox* layer_;
    QComboBox* beside_;
    DoubtList* doubts_;
    QStackedWidget* pages_;
    ImageCanvas* canvas_;
    ImageTools* tools_;
    MaterialMarker* marker_;
    PlotStack* signalPlot_;
    TextTable* variables_;
    MomentBar* moments_;
    ImageRemarks* remarks_;
    QStackedWidget* footer_;
    QBoxLayout* commands_ = nullptr;
    QBoxLayout* controls_ = nullptr;
    QBoxLayout* body_ = nullptr;

    RunPair pair_;
    /// The user has asked for equal work, and a run to compare with is to be made once nothing else is running.
    bool wantsPartner_ = false;
    /// Until the user moves the slider, or lets the chosen solve go.
    bool followsSolve_ = false;
    /// The layers that were asked for, which a problem may lack for a while.
    std::array<QString, 2> wanted_;
    Source source_;
    /// Counts the changes to what the source does not hold: the runs' names and ends, and the levels.
    int revision_ = 0;
    std::string problemTitle_;
    std::vector<Field> shownFields_;
};

}  // namespace ipmscope
