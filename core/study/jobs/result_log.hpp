#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>

namespace ipmscope {

/// Results as lines of one file for each process, since making a file takes longer than a small run does. A line
/// has the name of the file that it stands for, a tab, and that file's text.
class ResultLog {
public:
    explicit ResultLog(std::string folder) : folder_(std::move(folder)) {}

    /// `text` is one line. Throws InputError.
    void add(const std::string& file, const std::string& text);
    /// The newest text in any log of the folder. Null if there is none, or if the file itself is newer.
    const std::string* find(const std::string& file);
    /// Removes the logs that hold only such files.
    void removeThoseOf(const std::function<bool(const std::string& file)>& isOurs) const;

private:
    struct Entry {
        std::string text;
        std::int64_t writtenAt;
    };

    std::string folder_;
    /// Empty until something is added.
    std::string ownPath_;
    /// Read when first needed.
    std::optional<std::map<std::string, Entry>> entries_;
};

}  // namespace ipmscope
