#pragma once

#include <QTest>
#include <functional>
#include <map>
#include <memory>

#include "core/support/error.hpp"

namespace ipmscope::test {

/// The suites of one program, by name. `PROGRAM SUITE [Qt Test's arguments]` runs one.
inline std::map<QString, std::function<std::unique_ptr<QObject>()>>& suites() {
    static std::map<QString, std::function<std::unique_ptr<QObject>()>> all;
    return all;
}

template <class Suite>
bool addSuite(const char* name) {
    return suites().emplace(name, [] { return std::make_unique<Suite>(); }).second;
}

inline int runSuite(int argc, char** argv) {
    if (argc > 1 && suites().contains(argv[1]))
        return QTest::qExec(suites().at(argv[1])().get(), argc - 1, argv + 1);
    for (const auto& [name, make] : suites()) qInfo().noquote() << name;
    return 2;
}

template <class Text>
QString asText(const Text& text) {
    if constexpr (std::is_same_v<Text, std::string>) {
        return QString::fromStdString(text);
    } else {
        return text;
    }
}

/// The message of the InputError that `act` throws; empty if it throws none.
inline QString errorOf(const std::function<void()>& act) {
    try {
        act();
    } catch (const InputError& error) {
        return error.what();
    }
    return {};
}

}  // namespace ipmscope::test

#define IPMSCOPE_SUITE(Suite) [[maybe_unused]] const bool added##Suite = ipmscope::test::addSuite<Suite>(#Suite);

#define VERIFY_AT_MOST(actual, bound)                                                               \
    do {                                                                                            \
        const auto checkedValue = static_cast<double>(actual);                                      \
        const auto checkedBound = static_cast<double>(bound);                                       \
        QVERIFY2(checkedValue <= checkedBound,                                                      \
                 qPrintable(QStringLiteral("%1 is above %2").arg(checkedValue).arg(checkedBound))); \
    } while (false)

#define VERIFY_CONTAINS(text, part)                                                                              \
    do {                                                                                                         \
        const QString checkedText = ipmscope::test::asText(text);                                                \
        QVERIFY2(checkedText.contains(ipmscope::test::asText(part)), qPrintable("the text is: " + checkedText)); \
    } while (false)
