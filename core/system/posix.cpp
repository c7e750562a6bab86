// What Linux and macOS have in common.
#ifndef _WIN32

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "core/system/files.hpp"
#include "core/system/process.hpp"
#include "core/system/shell.hpp"

namespace ipmscope::os {
namespace {

constexpr std::array interruptions{SIGINT, SIGTERM};

std::int64_t nanosecondsOf(const timespec& time) {
    return time.tv_sec * 1'000'000'000 + time.tv_nsec;
}

int causeOf(int result) {
    return result < 0 ? errno : 0;
}

int waitForOneOf(const sigset_t& signals) {
    int number = 0;
    sigwait(&signals, &number);
    return number;
}

bool isInterruptionPending() {
    sigset_t pending;
    sigpending(&pending);
    return std::ranges::any_of(interruptions, [&](int number) { return sigismember(&pending, number) == 1; });
}

}  // namespace

const char listSeparator = ':';

std::optional<FileFacts> factsOf(const std::string& path) {
    struct stat facts {};
    if (stat(path.c_str(), &facts) != 0 || !(S_ISREG(facts.st_mode) || S_ISDIR(facts.st_mode))) return std::nullopt;
#ifdef __APPLE__
    return {{facts.st_ino, facts.st_size, nanosecondsOf(facts.st_mtimespec), nanosecondsOf(facts.st_ctimespec)}};
#else
    return {{facts.st_ino, facts.st_size, nanosecondsOf(facts.st_mtim), nanosecondsOf(facts.st_ctim)}};
#endif
}

bool namesDevice(const std::string& path) {
    return path.starts_with("/dev/") && !path.starts_with("/dev/shm/");
}

OpenFile openToRead(const std::string& path) {
    return {std::fopen(path.c_str(), "rbe"), std::fclose};
}

OpenFile openToWrite(const std::string& path) {
    return {std::fopen(path.c_str(), "wbe"), std::fclose};
}

int checkWritable(const std::string& path) {
    return causeOf(access(path.c_str(), W_OK));
}

int createNew(const std::string& path) {
    const int descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    return descriptor < 0 ? errno : causeOf(close(descriptor));
}

int putInPlace(const std::string& finished, const std::string& target) {
    const int descriptor = open(finished.c_str(), O_WRONLY | O_CLOEXEC);
    if (descriptor < 0) return errno;
    if (struct stat existing{}; stat(target.c_str(), &existing) == 0) fchmod(descriptor, existing.st_mode & 0777U);
    const int cause = causeOf(fsync(descriptor));
    close(descriptor);
    return cause != 0 ? cause : causeOf(std::rename(finished.c_str(), target.c_str()));
}

std::size_t mostOpenFiles() {
    rlimit limit{};
    getrlimit(RLIMIT_NOFILE, &limit);
    return limit.rlim_cur;
}

bool isFailureOfMachine(int cause) {
    constexpr std::array ofMachine{EMFILE, ENFILE, ENOMEM, EIO, ESTALE, ETIMEDOUT, ENOTCONN, ENOSPC, EDQUOT};
    return std::ranges::count(ofMachine, cause) > 0;
}

void prepareProgram(std::span<char*> /*arguments*/) {
    std::signal(SIGXFSZ, SIG_IGN);
}

std::stop_token stopOnInterruption() {
    sigset_t signals;
    sigemptyset(&signals);
    for (const int number : interruptions) sigaddset(&signals, number);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);

    const std::stop_source source;
    std::thread([signals, source = source]() mutable {
        waitForOneOf(signals);
        source.request_stop();
        // Tools such as timeout send one signal twice, to the process and to its group.
        std::this_thread::sleep_for(std::chrono::milliseconds(200));
        while (isInterruptionPending()) waitForOneOf(signals);
        std::_Exit(128 + waitForOneOf(signals));
    }).detach();
    return source.get_token();
}

std::tm localTime(std::time_t time) {
    std::tm parts{};
    localtime_r(&time, &parts);
    return parts;
}

std::string commandWord(const std::string& text) {
    return posixWord(text);
}

}  // namespace ipmscope::os

#endif
