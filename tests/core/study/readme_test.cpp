#include "tests/support/files.hpp"
#include "tests/support/suite.hpp"

namespace ipmscope::test {

/// The README may only set figures side by side that come from one table of the results.
class ReadmeTest : public QObject {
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
    void itComparesTheRulesWithinOnePreset() {
        const QString readme = page("README.md").simplified();
        VERIFY_CONTAINS(readme, likeForLike("Compressed sensing") + " on sensing");
        VERIFY_CONTAINS(readme, likeForLike("PDE control") + " on the PDE");
        VERIFY_CONTAINS(readme, "a rough `fixtol`");
    }
};

IPMSCOPE_SUITE(ReadmeTest)

}  // namespace ipmscope::test

#include "readme_test.moc"
