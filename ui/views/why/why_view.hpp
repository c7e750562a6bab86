#pragma once

#include "ui/views/plot_view.hpp"

class QComboBox;
class QLabel;
class QTextBrowser;

namespace ipmscope {

/// The mechanism behind the other views: the Newton system, its spectrum, and what the infeasibility is made of.
class WhyView final : public PlotView {
    Q_OBJECT

public:
    /// Its modes, among `viewNames()`.
    static inline const QStringList modes{"parts", "system", "spectrum", "conditioning"};

    explicit WhyView(Workbench& workbench);

    QString mode() const;
    void setMode(const QString& mode);
    void setLooksPastStop(bool on);

    std::optional<Drawing> drawing() const override;
    /// The text that stands above the plot, in the colours of paper. Empty if there is none.
    QString textForPage() const;

protected:
    void refresh() override;
    void changeEvent(QEvent* event) override;

private:
    void showParts(const SolveTrace& solve);
    void showSystem(const SolveTrace& solve);
    void showSpectrum(const SolveTrace& solve);
    void present(const QString& caption, PlotModel model);
    /// Says why there is no replay, unless one is on its way.
    void explainAbsence();

    QComboBox* mode_;
    QLabel* caption_;
    QTextBrowser* text_;
    QString shownText_;
    /// What `text_` shows, for any palette.
    std::function<QString(const Theme&)> systemText_;
    bool looksPastStop_ = true;
};

}  // namespace ipmscope
