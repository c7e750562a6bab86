#include "core/study/requests/input_files.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "core/io/array_file.hpp"
#include "core/io/file.hpp"
#include "core/io/hdf5/hdf5_file.hpp"
#include "core/problems/tomography/import/frame_folder.hpp"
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
    const std::set<std::string> named(paths.begin(), paths.end());
    for (const FileStamp& stamp : stamps) {
        if (!named.contains(stamp.path)) paths.push_back(stamp.path);
    }
    return paths;
}

/// The input, and all that it leads to, whether or not a run comes as far as reading it.
std::vector<std::string> filesBehind(const std::string& input) {
    std::vector<FileStamp> reached{FileStamp(input)};
    if (!reached.front().isThere) return {};
    try {
        if (FrameFolder::isOne(input)) return FrameFolder::pathsIn(input);
        if (formatOf(input) == FileFormat::Hdf5) {
            const ReadLog log(reached);
            Hdf5File(input).noteLinkedFiles();
        }
    } catch (const InputError&) {
        // The run will tell what is wrong with it.
    }
    return pathsOf(reached);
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

std::vector<std::string> filesNamedIn(std::string_view flags, const std::string& folder) {
    std::vector<std::string> paths;
    try {
        for (const auto& [name, value] : parseFlags(flags)) {
            if (parameterOfAnyFamily(name).namesFile()) addFilesNamedBy(pathIn(folder, value), paths);
        }
    } catch (const InputError&) {
        // Options that cannot be read lead to no run, and so to no file.
    }
    return paths;
}

std::vector<FileStamp> stampsOf(const Request& request, const std::vector<FileStamp>& earlier) {
    const std::vector<std::string> paths = withPathsOf(earlier, inputFiles(request));
    return {paths.begin(), paths.end()};
}

bool canReadAgain(const Request& request, const std::vector<FileStamp>& earlier) {
    const auto isGone = [](const FileStamp& stamp) { return stamp.isThere && !FileStamp(stamp.path).isThere; };
    return std::ranges::all_of(stampsOf(request), &FileStamp::isThere) && std::ranges::none_of(earlier, isGone);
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
    if (!FileStamp(output).isThere) return;
    const auto isOutput = [&](const std::string& path) { return areOneFile(path, output); };
    for (const std::string& input : std::set(inputs.begin(), inputs.end())) {
        if (std::ranges::any_of(filesBehind(input), isOutput))
            throw InputError("will not write over the input file " + output);
    }
}

}  // namespace ipmscope
