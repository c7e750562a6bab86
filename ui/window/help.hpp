#pragma once

class QMenu;
class QWidget;

namespace ipmscope {

/// The glossary, the keys and the credits.
void fillHelpMenu(QMenu& menu, QWidget& window);

}  // namespace ipmscope
