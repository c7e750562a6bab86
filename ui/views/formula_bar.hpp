#pragma once

#include <QWidget>
#include <optional>

class QLabel;
class QLineEdit;

namespace ipmscope {

/// The editor of a rule's formula, with its names at hand.
class FormulaBar final : public QWidget {
    Q_OBJECT

public:
    FormulaBar();

    /// Text that is being typed is left alone.
    void display(const std::string& formula);

signals:
    /// Absent while the text is no formula, and once the typing is given up.
    void typed(const std::optional<std::string>& formula);
    void entered(const std::string& formula);

protected:
    void keyPressEvent(QKeyEvent* event) override;

private:
    /// Says what is wrong, or else what there is to do.
    std::optional<std::string> checked(bool isFinal);
    /// What stands just before the cursor.
    QString begunWord() const;
    /// The names that begin so, with their meanings.
    QString completions() const;

    QLineEdit* line_;
    QLabel* hint_;
    QLabel* error_;
    QString inForce_;
};

}  // namespace ipmscope
