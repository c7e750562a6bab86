#pragma once

#include <QScrollArea>

#include "ui/control/workbench.hpp"
#include "ui/forms/option_form.hpp"

class QComboBox;
class QVBoxLayout;

namespace ipmscope {

/// The problem and the solver's options. It shows those of the selected run, and any change starts a new one.
class SettingsPanel final : public QScrollArea {
    Q_OBJECT

public:
    explicit SettingsPanel(Workbench& workbench);

    /// As it stands in the form, even if it has not run.
    const Request& request() const { return request_; }
    /// Shows a request whose run is being set up.
    void setRequest(Request request);
    /// Returns false if the error is not about the form's request, or has no place in it.
    bool showError(const InputError& error, const Request& request);

signals:
    /// The user has chosen a family that has nothing to solve without a file.
    void fileNeeded(const Abilities& ofFamily);

protected:
    void changeEvent(QEvent* event) override;
    void showEvent(QShowEvent* event) override;
    void hideEvent(QHideEvent* event) override;

private:
    void connectForm(const OptionForm& form);
    void showSelectedRun();
    void showFamily();
    void display(Setup setup);
    void replaceProblemForm(const Family& family);
    void change(const std::string& name, const std::optional<Value>& value, Move move);
    void chooseFamily(int index);

    Workbench& workbench_;
    Request request_{"tomography"};
    std::string formFamily_;
    int gesture_ = 0;
    QVBoxLayout* layout_;
    QComboBox* family_;
    OptionForm* problemForm_ = nullptr;
    OptionForm* solverForm_;
    QLabel* notices_;
    QAction* reset_;
};

}  // namespace ipmscope
