#include <QRegularExpression>

#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// What the manual says must hold of the results and the code.
class ManualTest : public QObject {
    Q_OBJECT

    static QString page(const std::string& name) { return asText(readBytes(projectFile(name))); }

    /// Such as "0.44 to 0.70", over the first row of the results with this title, which is that of `payoff`.
    static QString rangeOf(const QString& title) {
        QStringList cells = page("docs/results.md")
                                .section(title + " |", 1)
                                .section(u'\n', 0, 0)
                                .remove(u' ')
                                .split(u'|', Qt::SkipEmptyParts);
        cells.sort();
        return cells.at(0) + " to " + cells.at(4);
    }

private slots:
    void thePapersPartsAreWhereTheMethodSays() {
        const QRegularExpression row(R"(\| `(?:(\w+)::)?(\w+)` \| `([a-z_/]+\.[ch]pp)` \|)");
        int rows = 0;
        for (const QRegularExpressionMatch& found : row.globalMatch(page("docs/method.md"))) {
            const QString code = page("core/" + found.captured(3).toStdString());
            QVERIFY2(code.contains(found.captured(1)) && code.contains(found.captured(2)),
                     qPrintable(found.captured()));
            ++rows;
        }
        QVERIFY(rows > 20);
    }

    void theReadmeRepeatsTheFairComparison() {
        const QString readme = page("README.md").simplified();
        VERIFY_CONTAINS(readme, rangeOf("Products, on the steady best"));
        VERIFY_CONTAINS(readme, rangeOf("Products, on the best"));
    }
};

IPMSCOPE_SUITE(ManualTest)

}  // namespace ipmscope::test

#include "manual_test.moc"
