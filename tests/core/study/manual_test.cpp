#include <QRegularExpression>

#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// What the manual says must hold of the results and the code.
class ManualTest : public QObject {
    Q_OBJECT

    static QString page(const std::string& name) { return asText(readBytes(projectFile(name))); }

    /// The savings of `indicators` and `neighbourhood` in the standard preset's table under a heading.
    static QString likeForLike(const QString& heading) {
        const QString table =
            page("docs/results.md").section("## " + heading, 1).section("| `standard` preset |", 1, 1);
        const QStringList rules = table.section(u'\n', 0, 0).remove(u' ').split(u'|');
        const QStringList savings =
            table.section("saved on fixtol |", 1).section(u'\n', 0, 0).remove(u' ').split(u'|');
        return savings.at(rules.indexOf("indicators")) + " against " + savings.at(rules.indexOf("neighbourhood"));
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

    void theReadmeComparesTheRulesWithinOnePreset() {
        const QString readme = page("README.md").simplified();
        VERIFY_CONTAINS(readme, likeForLike("Compressed sensing") + " on sensing");
        VERIFY_CONTAINS(readme, likeForLike("PDE control") + " on the PDE");
        VERIFY_CONTAINS(readme, "a rough `fixtol`");
    }
};

IPMSCOPE_SUITE(ManualTest)

}  // namespace ipmscope::test

#include "manual_test.moc"
