// The programs' manifest makes UTF-8 the code page, so the narrow calls here, and those of the libraries that are
// handed a path, take any character.
#ifdef _WIN32

#include <fcntl.h>
#include <io.h>
#include <malloc.h>
#include <windows.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdlib>

#include "core/system/files.hpp"
#include "core/system/process.hpp"
#include "core/system/shell.hpp"

namespace ipmscope::os {
namespace {

class Opened {
public:
    Opened(const std::string& path, DWORD access, DWORD disposition = OPEN_EXISTING)
        : handle_(CreateFileA(path.c_str(), access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                              disposition, FILE_FLAG_BACKUP_SEMANTICS, nullptr)) {}
    ~Opened() {
        if (*this) CloseHandle(handle_);
    }
    Opened(const Opened&) = delete;
    Opened& operator=(const Opened&) = delete;

    explicit operator bool() const { return handle_ != INVALID_HANDLE_VALUE; }
    HANDLE operator*() const { return handle_; }

private:
    HANDLE handle_;
};

int lastCause() {
    switch (GetLastError()) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_DRIVE: return ENOENT;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS: return EEXIST;
    case ERROR_ACCESS_DENIED: return EACCES;
    case ERROR_WRITE_PROTECT: return EROFS;
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION: return EBUSY;
    case ERROR_INVALID_NAME: return EINVAL;
    case ERROR_FILENAME_EXCED_RANGE: return ENAMETOOLONG;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL: return ENOSPC;
    case ERROR_NOT_ENOUGH_MEMORY: return ENOMEM;
    case ERROR_TOO_MANY_OPEN_FILES: return EMFILE;
    default: return EIO;
    }
}

/// Windows counts tenths of a microsecond from the year 1601.
std::int64_t nanosecondsOf(LARGE_INTEGER time) {
    return time.QuadPart == 0 ? 0 : (time.QuadPart - 116'444'736'000'000'000) * 100;
}

std::stop_source& interruption() {
    static std::stop_source source;
    return source;
}

BOOL WINAPI onInterruption(DWORD event) {
    if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) return FALSE;
    if (!interruption().request_stop()) std::_Exit(130);
    return TRUE;
}

}  // namespace

const char listSeparator = ';';

std::optional<FileFacts> factsOf(const std::string& path) {
    // Opening a pipe would use it up.
    if (namesDevice(path)) return std::nullopt;
    const Opened file(path, FILE_READ_ATTRIBUTES);
    BY_HANDLE_FILE_INFORMATION facts{};
    FILE_BASIC_INFO times{};
    if (!file || GetFileInformationByHandle(*file, &facts) == 0 ||
        GetFileInformationByHandleEx(*file, FileBasicInfo, &times, sizeof times) == 0)
        return std::nullopt;
    const auto joined = [](std::uint64_t high, std::uint64_t low) { return high << 32U | low; };
    return {{joined(facts.nFileIndexHigh, facts.nFileIndexLow),
             static_cast<std::int64_t>(joined(facts.nFileSizeHigh, facts.nFileSizeLow)),
             nanosecondsOf(times.LastWriteTime), nanosecondsOf(times.ChangeTime)}};
}

bool namesDevice(const std::string& path) {
    std::string full(GetFullPathNameA(path.c_str(), 0, nullptr, nullptr), '\0');
    GetFullPathNameA(path.c_str(), static_cast<DWORD>(full.size()), full.data(), nullptr);
    return full.starts_with(R"(\\.\)");
}

OpenFile openToRead(const std::string& path) {
    return {std::fopen(path.c_str(), "rbN"), std::fclose};
}

OpenFile openToWrite(const std::string& path) {
    return {std::fopen(path.c_str(), "wbN"), std::fclose};
}

int checkWritable(const std::string& path) {
    // For a folder, this is the right to add a file.
    return namesDevice(path) || Opened(path, FILE_WRITE_DATA) ? 0 : lastCause();
}

int createNew(const std::string& path) {
    return Opened(path, GENERIC_WRITE, CREATE_NEW) ? 0 : lastCause();
}

int putInPlace(const std::string& finished, const std::string& target) {
    if (const Opened file(finished, GENERIC_WRITE); !file || FlushFileBuffers(*file) == 0) return lastCause();
    // Virus scanners and indexers hold a new file for a moment.
    for (int tries = 10;; --tries) {
        if (MoveFileExA(finished.c_str(), target.c_str(), MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) != 0)
            return 0;
        if (const int cause = lastCause(); tries == 0 || (cause != EACCES && cause != EBUSY)) return cause;
        Sleep(50);
    }
}

std::shared_ptr<const std::string> makeFileInMemory() {
    return nullptr;
}

std::size_t mostOpenFiles() {
    return static_cast<std::size_t>(_getmaxstdio());
}

bool isFailureOfMachine(int cause) {
    constexpr std::array ofMachine{EMFILE, ENFILE, ENOMEM, EIO, ETIMEDOUT, ENOTCONN, ENOSPC};
    return std::ranges::count(ofMachine, cause) > 0;
}

void prepareProgram(std::span<char*> arguments) {
    std::ranges::for_each(arguments, restoreSymbols);
    std::setlocale(LC_CTYPE, ".UTF-8");
    for (std::FILE* stream : {stdout, stderr}) _setmode(_fileno(stream), _O_BINARY);
    // The console outlives us.
    static const UINT pageBefore = GetConsoleOutputCP();
    SetConsoleOutputCP(CP_UTF8);
    std::atexit([] { SetConsoleOutputCP(pageBefore); });
}

std::string programPath() {
    constexpr std::size_t longestPath = std::size_t{3} * 32'768;
    std::string path(longestPath, '\0');
    path.resize(GetModuleFileNameA(nullptr, path.data(), static_cast<DWORD>(path.size())));
    return path;
}

std::stop_token stopOnInterruption() {
    SetConsoleCtrlHandler(onInterruption, TRUE);
    return interruption().get_token();
}

bool hasDisplay() {
    return true;
}

void lowerThreadPriority() {
    SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_BELOW_NORMAL);
}

double availableMemory() {
    MEMORYSTATUSEX status{};
    status.dwLength = sizeof status;
    if (GlobalMemoryStatusEx(&status) == 0) return HUGE_VAL;
    return static_cast<double>(std::min(status.ullAvailPhys, status.ullAvailPageFile));
}

void returnFreeMemory() {
    _heapmin();
}

std::tm localTime(std::time_t time) {
    std::tm parts{};
    localtime_s(&parts, &time);
    return parts;
}

std::string commandWord(const std::string& text) {
    return promptWord(text);
}

}  // namespace ipmscope::os

#endif
