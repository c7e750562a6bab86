#pragma once

#include "ui/views/view.hpp"

class QLabel;
class QProgressBar;

namespace ipmscope {

/// How far the live run has come, or how the selected one ended and what it saved.
class StatusLine final : public View {
    Q_OBJECT

public:
    explicit StatusLine(Workbench& workbench);

protected:
    void refresh() override;

private:
    QString summaryText() const;

    QLabel* summary_;
    QLabel* detail_;
    QProgressBar* progress_;
};

}  // namespace ipmscope
