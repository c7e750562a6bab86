#pragma once

#include <QWidget>
#include <array>
#include <optional>

#include "core/study/runs/run.hpp"
#include "ui/images/image_canvas.hpp"

class QLabel;
class QToolButton;

namespace ipmscope {

/// Takes the attenuations of a two-energy scan from one region of each pure material. It shows only while the
/// canvas marks a region on such a scan.
class MaterialMarker final : public QWidget {
    Q_OBJECT

public:
    explicit MaterialMarker(ImageCanvas& canvas);

    /// `run` may be null.
    void setRun(const Run* run);

signals:
    void measured(const ipmscope::Options& attenuation);

private:
    /// What the marked region attenuates at the low and at the high energy.
    std::array<double, 2> readRegion() const;
    void mark(std::size_t material);
    void refresh();

    ImageCanvas& canvas_;
    std::array<QToolButton*, 2> buttons_{};
    QLabel* hint_;
    /// Null unless the run is of a measured scan with two energies.
    SharedFields references_;
    std::string attenuation_;
    /// Why the last two marks were refused. It stays until the next mark.
    QString refusal_;
    std::shared_ptr<const Dataset> scan_;
    std::array<std::optional<std::array<double, 2>>, 2> marked_;
};

}  // namespace ipmscope
