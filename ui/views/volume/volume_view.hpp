#pragma once

#include "ui/scans/doubt_list.hpp"
#include "ui/views/view.hpp"
#include "ui/views/volume/section_canvases.hpp"

class QComboBox;
class QLabel;
class QLineEdit;
class QSlider;

namespace ipmscope {

/// Solves the slices of the selected scan, and steps through them.
class VolumeView final : public View {
    Q_OBJECT

public:
    explicit VolumeView(Workbench& workbench);

    std::optional<Drawing> drawing() const override;
    /// Checked while the volume has the room of the run's images too.
    QAction* enlarge() const { return enlarge_; }

signals:
    /// A doubt has no remedy that could be applied at once.
    void scanSettingsWanted();

protected:
    void refresh() override;

private:
    QAction* addCommand(const char* name, const QString& text, const QString& help,
                        const std::function<void()>& act);
    void layOut();
    void takeNewVolume();
    void keepCrossing();
    /// The study's volume, if it has one whose slices are gone.
    const KeptVolume* lostVolume() const;
    QString hintText(bool isStack) const;
    void applyRemedy(const Options& remedy);
    void runShownSlice();
    void askToSave();
    void askToOpen();
    std::size_t shownIndex() const;
    QString statusText() const;

    QLineEdit* range_;
    QSlider* slider_;
    QComboBox* material_;
    QLabel* status_;
    QLabel* error_;
    QLabel* hint_;
    DoubtList* doubts_;
    SectionCanvases* sections_;
    QWidget* stepping_;
    QAction* solve_;
    QAction* stop_;
    QAction* save_;
    QAction* open_;
    QAction* inspect_;
    QAction* enlarge_;
    /// Until the user picks a slice, the newest is shown.
    bool followsNewest_ = true;
    QString savedAs_;
};

}  // namespace ipmscope
