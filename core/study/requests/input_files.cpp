#include "core/study/requests/input_files.hpp"

#include <algorithm>
#include <filesystem>

#include "core/io/array_file.hpp"
#include "core/study/requests/request.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

/// An option may name an array within a file, or two files with a comma between them.
void addFilesNamedBy(const std::string& text, std::vector<std::string>& paths) {
    std::error_code ignored;
    const std::string whole = ArrayAddress(text).path;
    if (std::filesystem::exists(whole, ignored)) return paths.push_back(whole);
    for (const std::string_view part : split(text, ',')) paths.push_back(ArrayAddress(std::string(part)).path);
}

std::vector<std::string> withPathsOf(const std::vector<FileStamp>& stamps, std::vector<std::string> paths) {
    for (const FileStamp& stamp : stamps) {
        if (std::ranges::count(paths, stamp.path) == 0) paths.push_back(stamp.path);
    }
    return paths;
}

}  // namespace

std::vector<std::string> inputFiles(const Request& request) {
    std::vector<std::string> paths;
    for (const auto& [name, value] : request.options) {
        const Parameter& parameter = request.parameter(name);
        if (!parameter.namesFile()) continue;
        for (const std::string& text : request.options.texts(name)) {
            if (std::ranges::count(parameter.choices, text) == 0) addFilesNamedBy(text, paths);
        }
    }
    return paths;
}

std::vector<std::string> inputFiles(const Setup& setup) {
    return withPathsOf(setup.stamps, inputFiles(setup.request));
}

std::vector<FileStamp> stampsOf(const Request& request, const std::vector<FileStamp>& earlier) {
    const std::vector<std::string> paths = withPathsOf(earlier, inputFiles(request));
    return {paths.begin(), paths.end()};
}

bool areOneFile(const std::string& a, const std::string& b) {
    namespace fs = std::filesystem;
    std::error_code unknown;
    // A device or a pipe takes one write after another.
    if (fs::exists(a, unknown)) return fs::is_regular_file(a, unknown) && fs::equivalent(a, b, unknown);
    const auto resolved = [&](const std::string& path) {
        return fs::weakly_canonical(fs::absolute(path, unknown), unknown);
    };
    return !resolved(a).empty() && resolved(a) == resolved(b);
}

void requireNotAnInput(const std::string& output, const std::vector<std::string>& inputs) {
    for (const std::string& input : inputs) {
        if (FileStamp(input).isThere && areOneFile(input, output))
            throw InputError("will not write over the input file " + output);
    }
}

}  // namespace ipmscope
