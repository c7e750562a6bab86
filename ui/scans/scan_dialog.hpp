#pragma once

#include <QDialog>

#include "ui/control/run_controller.hpp"
#include "ui/forms/option_form.hpp"
#include "ui/images/image_canvas.hpp"
#include "ui/scans/doubt_list.hpp"
#include "ui/scans/hardening_slider.hpp"
#include "ui/scans/mend_switches.hpp"

class QComboBox;
class QPushButton;
class QSlider;

namespace ipmscope {

/// Imports a scan: its options beside the sinogram and a quick image, which follow every change.
class ScanDialog final : public QDialog {
    Q_OBJECT

public:
    /// `data` may hold the request's files, already read.
    ScanDialog(QWidget* parent, Request request, std::shared_ptr<const Dataset> data);

    /// The run to make, with the guesses written out as options.
    RunOrder order() const;
    bool isBusy() const { return worker_.isBusy(); }

protected:
    void keyPressEvent(QKeyEvent* event) override;

private:
    void layOut();
    void change(const std::string& name, const std::optional<Value>& value);
    void mend();
    bool isSliding() const;
    void startPreview();
    void takePreview(ScanPreview preview);
    void showPictures();
    std::size_t viewAt(QPointF place) const;
    void namePointedView();
    void offerArrays(const std::string& path, const std::vector<std::string>& names);
    void fail(const InputError& error);

    /// The option "file" that it was opened with, which the order gets back.
    std::vector<std::string> openedFile_;
    Request request_;
    std::shared_ptr<const Dataset> data_;
    ScanPreview preview_;
    /// What came of mending, until the next edit.
    std::vector<Remedy> remedies_;
    /// Whether the options have changed since the preview under way began.
    bool outdated_ = false;
    bool acceptsNextPreview_ = false;

    OptionForm* form_;
    QComboBox* arrays_;
    DoubtList* doubts_;
    ImageCanvas* canvas_;
    MendSwitches* mends_;
    QLabel* pointed_;
    QSlider* axis_;
    HardeningSlider* hardening_;
    QLabel* remarks_;
    QLabel* error_;
    QPushButton* reconstruct_;
    Worker worker_;
};

}  // namespace ipmscope
