#pragma once

#include "ui/images/image_tools.hpp"
#include "ui/images/layer_catalogue.hpp"
#include "ui/images/material_marker.hpp"
#include "ui/scans/doubt_list.hpp"
#include "ui/views/text_table.hpp"
#include "ui/views/view.hpp"

class QCheckBox;
class QSlider;
class QStackedWidget;

namespace ipmscope {

/// The selected run's solution as images, signals or a table of named variables, at any outer iteration, or at the
/// inner iteration under the plot's cursor.
class ResultPanel final : public View {
    Q_OBJECT

public:
    ResultPanel(Workbench& workbench, QAction* enlarge);

    /// By the layers' keys; `beside` may be empty.
    void showLayers(const QString& main, const QString& beside);
    /// As `showLayers` takes them.
    QStringList shownLayers() const;
    QStringList offeredLayers() const;
    std::optional<Drawing> drawing() const override;
    /// Through the outer iterations whose images the run has kept, at the levels shown now.
    Animation animation() const override;
    /// The true values of what is shown.
    const std::vector<Field>& shownFields() const { return shownFields_; }

signals:
    /// A doubt has no remedy that could be applied at once.
    void scanSettingsWanted();

protected:
    void refresh() override;

private:
    /// What the pictures were made from, so that they are made again only when it changes.
    struct Source {
        SharedFields frame;
        SharedFields references;
        std::tuple<int, SolveId, int> inspected;
        std::array<QString, 2> layers;
        std::ptrdiff_t endedRuns = 0;
        bool operator==(const Source&) const = default;
    };

    void layOut(QAction* enlarge);
    void play();
    void applyRemedy(const Options& remedy);
    void showTrueAmounts();
    /// Shows that run, with the image as it was beside it.
    void solveBeside(const Request& request);
    void showShrinking(const Run* run);
    bool inspects() const;
    void updateSlider(const Run& run);
    void updateChoosers(const LayerCatalogue& catalogue);
    void present(const std::optional<LayerCatalogue>& catalogue, const std::vector<Culprit>& culprits);
    void showVariables(const Field& values);
    void describeInspected(const Replay& replay);
    void describeOuter(const Run& run);
    void showQuality(const std::vector<Figure>& figures);
    /// Starts on the other methods' images if they are chosen and not there, and says so.
    void fetchClassical(const LayerCatalogue& catalogue);
    void showFit(const Run& run, bool isLast);

    QComboBox* layer_;
    QComboBox* beside_;
    DoubtList* doubts_;
    QStackedWidget* pages_;
    ImageCanvas* canvas_;
    ImageTools* tools_;
    MaterialMarker* marker_;
    PlotStack* signalPlot_;
    TextTable* variables_;
    QAction* play_;
    QSlider* outer_;
    QLabel* moment_;
    QCheckBox* atCursor_;
    QLabel* quality_;
    QLabel* shrunk_;
    QTimer playTimer_;

    /// The layers that were asked for, which a problem may lack for a while.
    std::array<QString, 2> wanted_;
    Source source_;
    std::string problemTitle_;
    std::vector<Field> shownFields_;
};

}  // namespace ipmscope
