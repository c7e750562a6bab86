#pragma once

#include <QWidget>

#include "core/problems/tomography/scan/scan_preview.hpp"

class QCheckBox;

namespace ipmscope {

/// A switch for each way to mend a sinogram.
class MendSwitches final : public QWidget {
    Q_OBJECT

public:
    MendSwitches();

    void display(const ScanPreview& preview);
    /// Drops the view, or takes it back.
    void toggleView(std::size_t view);

signals:
    /// `value` is absent for the default.
    void edited(const std::string& name, const std::optional<ipmscope::Value>& value);

private:
    QCheckBox* drop_;
    QCheckBox* air_;
    QCheckBox* rings_;
    QCheckBox* zingers_;
    QCheckBox* align_;
    std::set<std::size_t> dropped_;
    /// The list that switching on brings: the last one, or what a doubt proposes.
    std::string spareList_;
};

}  // namespace ipmscope
