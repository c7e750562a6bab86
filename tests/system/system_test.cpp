// Without Qt Test, which Debian does not have for MinGW.
#include <cerrno>
#include <chrono>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <random>
#include <thread>
#include <vector>

#include "core/system/files.hpp"
#include "core/system/process.hpp"
#include "core/system/shell.hpp"
#include "core/system/subnormals.hpp"

#ifdef _WIN32
#include <windows.h>
#else
#include <unistd.h>
#endif

namespace {

namespace fs = std::filesystem;
namespace os = ipmscope::os;

int passed = 0;
int failed = 0;

template <class Actual, class Expected>
void compare(const char* what, const Actual& actual, const Expected& expected) {
    if (actual == expected) return void(++passed);
    ++failed;
    std::cout << "FAIL: " << what << " is " << actual << ", not " << expected << '\n';
}

#define COMPARE(actual, expected) compare(#actual, actual, expected)

void write(const std::string& path, const std::string& bytes) {
    const os::OpenFile file = os::openToWrite(path);
    if (file) std::fwrite(bytes.data(), 1, bytes.size(), file.get());
}

std::string read(const std::string& path) {
    const os::OpenFile file = os::openToRead(path);
    std::string bytes(4096, '\0');
    bytes.resize(file ? std::fread(bytes.data(), 1, bytes.size(), file.get()) : 0);
    return bytes;
}

/// What this program prints when the system's shell starts it with these arguments.
std::string printedBySelf(const std::string& folder, const std::vector<std::string>& arguments) {
    std::string command = os::commandWord(os::programPath());
    for (const std::string& argument : arguments) command.append(" ").append(os::commandWord(argument));
    const std::string output = folder + "/output";
    command.append(" > ").append(os::commandWord(output));
#ifdef _WIN32
    // cmd /c drops the outermost quotes.
    command = '"' + command + '"';
#endif
    return std::system(command.c_str()) == 0 ? read(output) : "a failure of " + command;
}

void namesMayHaveAnyLetters(const fs::path& folder) {
    const std::string path = folder.string() + "/Zoë's 試験 (ε) 100% 🙂.txt";
    const std::string bytes("a\r\nb\n\x1A\0c", 8);
    write(path, bytes);
    COMPARE(read(path), bytes);
    COMPARE(std::ifstream(path).get(), 'a');
    // The name that the system has, as against one that only this program would find again.
    COMPARE(fs::exists(folder / u"Zoë's 試験 (ε) 100% 🙂.txt"), true);
    COMPARE(os::factsOf(path).value_or(os::FileFacts{}).size, 8);
    // MinGW's GCC 12 does not take a narrow path as UTF-8, so it will not do for the programs themselves.
#if !defined(__MINGW32__) || __GNUC__ > 12
    COMPARE(fs::exists(path), true);
#endif
}

void aFileIsReplacedInOneStep(const std::string& folder) {
    const std::string target = folder + "/stüdy";
    const std::string part = folder + "/pärt";
    write(target, "old");
    const os::FileFacts before = os::factsOf(target).value_or(os::FileFacts{});
    COMPARE(os::createNew(target), EEXIST);
    COMPARE(os::putInPlace(part, target), ENOENT);
    COMPARE(read(target), "old");
    COMPARE(os::createNew(part), 0);
    write(part, "new");
    COMPARE(os::putInPlace(part, target), 0);
    COMPARE(read(target), "new");
    COMPARE(os::factsOf(part).has_value(), false);
    COMPARE(os::factsOf(target).value_or(before).inode != before.inode, true);
    COMPARE(std::abs(before.writtenAt / 1'000'000'000 - std::time(nullptr)) < 600, true);
}

void whatCannotBeWrittenIsKnownBeforehand(const std::string& folder) {
    COMPARE(os::checkWritable(folder), 0);
    COMPARE(os::checkWritable(folder + "/absent"), ENOENT);
    COMPARE(os::createNew(folder + "/absent/file"), ENOENT);
    COMPARE(os::factsOf(folder).has_value(), true);
    COMPARE(os::isFailureOfMachine(ENOSPC), true);
    COMPARE(os::isFailureOfMachine(ENOENT), false);
}

void devicesAreNotFiles(const std::string& folder) {
    const std::string sink = os::listSeparator == ';' ? "NUL" : "/dev/null";
    COMPARE(os::namesDevice(sink), true);
    COMPARE(os::namesDevice(folder + "/null"), false);
    COMPARE(os::factsOf(sink).has_value(), false);
    COMPARE(os::checkWritable(sink), 0);
}

void wordsReachAProgramAsTheyWere(const std::string& folder) {
    for (const std::string text :
         {"plain", "", "two words", "it's", R"(say "so" & <go> | ^on)", "%PATH% 100% $HOME `x` !x!",
          R"(C:\my data\)", R"(a\"b\\"c\%)", "min x\r\nst x >= 1\n\n", "ε ≤ 試 🙂", "*", "a=b,c;d"}) {
        COMPARE(printedBySelf(folder, {"echo", text, "last"}), "[" + text + "]\n[last]\n");
        COMPARE(os::commandWord(text).find_first_of("\r\n"), std::string::npos);
    }
}

void anInterruptionStopsTheToken(const std::string& folder) {
    COMPARE(printedBySelf(folder, {"interrupt"}), "stopped\n");
}

int interruptSelf() {
#ifdef _WIN32
    // In a console of its own, so that the tests' runner is spared.
    FreeConsole();
    AllocConsole();
    const std::stop_token stop = os::stopOnInterruption();
    GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0);
#else
    const std::stop_token stop = os::stopOnInterruption();
    kill(getpid(), SIGTERM);
#endif
    for (int k = 0; k < 3000 && !stop.stop_requested(); ++k)
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    std::cout << (stop.stop_requested() ? "stopped\n" : "not stopped\n");
    return 0;
}

void theMachineIsMeasured() {
    const double bytes = os::availableMemory();
    COMPARE(bytes > 1e7 && bytes < 1e15, true);
    COMPARE(os::mostOpenFiles() >= 64, true);
    // Noon of 1 July 2020 is in that month in every zone.
    COMPARE(os::localTime(1'593'604'800).tm_mon, 6);
}

void subnormalsComeBackAfterTheirScope() {
    const volatile float tiny = 1e-30F;
    { const os::WithoutSubnormals scope; }
    COMPARE(std::fpclassify(tiny * 1e-10F), FP_SUBNORMAL);
}

}  // namespace

int main(int argc, char** argv) {
    os::prepareProgram({argv, argv + argc});
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    if (!arguments.empty() && arguments.front() == "interrupt") return interruptSelf();
    for (std::size_t k = 1; k < arguments.size(); ++k) std::cout << '[' << arguments[k] << "]\n";
    if (!arguments.empty()) return 0;

    const fs::path place =
        (fs::temp_directory_path() / u"ipmscope tëst ").concat(std::to_string(std::random_device()()));
    fs::create_directory(place);
    const std::string folder = place.string();
    namesMayHaveAnyLetters(place);
    aFileIsReplacedInOneStep(folder);
    whatCannotBeWrittenIsKnownBeforehand(folder);
    devicesAreNotFiles(folder);
    wordsReachAProgramAsTheyWere(folder);
    anInterruptionStopsTheToken(folder);
    theMachineIsMeasured();
    subnormalsComeBackAfterTheirScope();
    fs::remove_all(place);
    std::cout << passed << " checks held, and " << failed << " did not\n";
    return failed == 0 ? 0 : 1;
}
