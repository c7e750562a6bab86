#pragma once

#include "core/io/file_stamp.hpp"

namespace ipmscope {

struct Request;
struct Setup;

/// The files that a request names.
std::vector<std::string> inputFiles(const Request& request);
/// Those, and the files that they led to when they were read.
std::vector<std::string> inputFiles(const Setup& setup);

/// The files that options name, as they are typed, whichever family takes them. They are found from `folder`.
std::vector<std::string> filesNamedIn(std::string_view flags, const std::string& folder = {});

/// As they are now: the files that a request names, and those of the `earlier` stamps.
std::vector<FileStamp> stampsOf(const Request& request, const std::vector<FileStamp>& earlier = {});

/// Whether the files that a request names are there, and all others that were there `earlier`.
bool canReadAgain(const Request& request, const std::vector<FileStamp>& earlier);

/// Whether writing to one path would replace what the other holds, or is about to hold.
bool areOneFile(const std::string& a, const std::string& b);

/// Throws InputError if `output` is one of the `inputs`, under any name, or a frame or a linked file of one.
void requireNotAnInput(const std::string& output, const std::vector<std::string>& inputs);

}  // namespace ipmscope
