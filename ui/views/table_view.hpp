#pragma once

#include "ui/views/text_table.hpp"
#include "ui/views/view.hpp"

namespace ipmscope {

/// The numbers of the selected solve, under the names of a trace's columns.
class TableView final : public View {
    Q_OBJECT

public:
    explicit TableView(Workbench& workbench);

protected:
    void refresh() override;

private:
    TextTable* table_;
};

}  // namespace ipmscope
