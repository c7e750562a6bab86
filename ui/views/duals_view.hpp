#pragma once

#include "ui/views/text_table.hpp"
#include "ui/views/view.hpp"

class QLabel;

namespace ipmscope {

/// An LP's or QP's multipliers and reduced costs, or its certificate.
class DualsView final : public View {
    Q_OBJECT

public:
    explicit DualsView(Workbench& workbench);

protected:
    void refresh() override;

private:
    QLabel* caption_;
    TextTable* table_;
};

}  // namespace ipmscope
