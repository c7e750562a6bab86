#pragma once

#include <QTest>

#include "core/study/study.hpp"

namespace ipmscope::test {

inline bool sameSetup(const Setup& a, const Setup& b) {
    return a.request.validated() == b.request.validated() &&
           Request{a.request.family, a.inForce}.validated() == Request{b.request.family, b.inForce}.validated() &&
           *a.data == *b.data && a.description == b.description && a.hasEqualities == b.hasEqualities;
}

inline void compareRunsExactly(const Run& a, const Run& b) {
    QVERIFY(sameSetup(a.setup, b.setup));
    QVERIFY(a.outers == b.outers && a.solves == b.solves && a.quality == b.quality);
    QVERIFY(a.summary == b.summary && *a.references == *b.references);
    QVERIFY(a.findings && b.findings ? *a.findings == *b.findings : a.findings == b.findings);
    QVERIFY(a.duals && b.duals ? *a.duals == *b.duals : a.duals == b.duals);
    QVERIFY(a.solution && b.solution ? *a.solution == *b.solution : a.solution == b.solution);
    QVERIFY(std::ranges::equal(a.frames, b.frames, [](const auto& x, const auto& y) {
        return x.first == y.first && *x.second == *y.second;
    }));
}

inline void compareStudies(const Study& a, const Study& b) {
    QCOMPARE(a.runs.size(), b.runs.size());
    QCOMPARE(a.selected, b.selected);
    for (std::size_t k = 0; k < a.runs.size(); ++k) {
        const auto said = [](const KeptRun& kept) {
            return std::tie(kept.name, kept.pinned, kept.hidden, kept.colour, kept.tunedAs);
        };
        QVERIFY(said(a.runs[k]) == said(b.runs[k]));
        compareRunsExactly(a.runs[k].run, b.runs[k].run);
    }
    QCOMPARE(a.selectedSweep, b.selectedSweep);
    QVERIFY(std::ranges::equal(a.sweeps, b.sweeps, [](const Sweep& x, const Sweep& y) {
        return sameSetup(x.base, y.base) && x.names == y.names && x.cells == y.cells && x.advice == y.advice;
    }));
}

}  // namespace ipmscope::test
