#include "core/study/jobs/result_log.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <random>

#include "core/io/file.hpp"
#include "core/study/jobs/job_store.hpp"

namespace ipmscope {
namespace {

constexpr std::string_view logEnding = ".runs.log";

void forEachEntry(const std::string& log, const std::function<void(const std::string&, const std::string&)>& take) {
    std::ifstream lines(log, std::ios::binary);
    // A last line without its end was cut short.
    for (std::string line; std::getline(lines, line) && !lines.eof();) {
        if (const std::size_t tab = line.find('\t'); tab != std::string::npos)
            take(line.substr(0, tab), line.substr(tab + 1));
    }
}

}  // namespace

void ResultLog::add(const std::string& file, const std::string& text) {
    if (ownPath_.empty()) {
        std::random_device random;
        ownPath_ = pathIn(folder_, fmt::format("{:08x}{:08x}{}", random(), random(), logEnding));
    }
    std::ofstream log(ownPath_, std::ios::app | std::ios::binary);
    log << fmt::format("{}\t{}\n", file, text);
    log.close();
    if (!log) failInSystem(fmt::format("cannot write {}: ", ownPath_), errno);
    entries_.reset();
}

const std::string* ResultLog::find(const std::string& file) {
    if (!entries_) {
        entries_.emplace();
        for (const std::string& log : filesIn(folder_, logEnding)) {
            const std::int64_t writtenAt = FileStamp(log).writtenAt;
            forEachEntry(log, [&](const std::string& name, const std::string& text) {
                Entry& entry = (*entries_)[name];
                if (writtenAt >= entry.writtenAt) entry = {text, writtenAt};
            });
        }
    }
    const auto found = entries_->find(file);
    if (found == entries_->end()) return nullptr;
    const auto& [text, writtenAt] = found->second;
    return FileStamp(pathIn(folder_, file)).writtenAt > writtenAt ? nullptr : &text;
}

void ResultLog::removeThoseOf(const std::function<bool(const std::string& file)>& isOurs) const {
    for (const std::string& log : filesIn(folder_, logEnding)) {
        bool areAllOurs = true;
        forEachEntry(log, [&](const std::string& file, const std::string&) { areAllOurs &= isOurs(file); });
        if (std::error_code ignored; areAllOurs) std::filesystem::remove(log, ignored);
    }
}

}  // namespace ipmscope
