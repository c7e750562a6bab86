#include "core/linalg/team_size.hpp"

#include "tests/support/suite.hpp"

namespace ipmscope::test {

class TeamSizeTest : public QObject {
    Q_OBJECT

private slots:
    void keepsEveryCoreThroughUnevenSharesAndSingleStalls() {
        TeamSize team(8);
        for (int loop = 0; loop < 10'000; ++loop) {
            team.note(1e-3, loop % 200 == 0 ? 0.3 : 2e-4);
            QCOMPARE(team.threads(), 8);
        }
    }

    void shrinksWhileTheCoresAreTakenAndGrowsOnceTheyAreFree() {
        TeamSize team(6);
        for (int loop = 0; loop < 100; ++loop) team.note(1e-3, team.threads() > 1 ? 4e-3 : 0);
        QCOMPARE(team.threads(), 1);
        for (int loop = 0; loop < 2000; ++loop) team.note(1e-3, 0);
        QCOMPARE(team.threads(), 6);
    }
};

IPMSCOPE_SUITE(TeamSizeTest)

}  // namespace ipmscope::test

#include "team_size_test.moc"
