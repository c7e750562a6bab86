#pragma once

#include <functional>

#include "app/common/problem_arguments.hpp"
#include "app/common/write_all.hpp"

namespace ipmscope {

/// An option that names a file to write.
class OutputFile {
public:
    OutputFile(CLI::App& command, const std::string& flag, const std::string& help)
        : option_(command.add_option(flag, help)->type_name("FILE")) {}

    explicit operator bool() const { return option_->count() > 0; }
    std::string path() const { return option_->as<std::string>(); }
    std::string flag() const { return option_->get_name(); }

private:
    CLI::Option* option_;
};

/// Before any work: throws InputError if an output would replace an input or another output.
void checkOutputs(const std::vector<OutputFile>& outputs, const std::vector<std::string>& inputs);

/// False, with a word on standard error, if the work `isUnfinished` and the file may hold work that was finished.
bool mayWrite(const OutputFile& output, bool isUnfinished);

/// Before any work: warns of outputs that cannot be written, and throws InputError if that is all of them.
void checkWritable(const std::vector<OutputFile>& outputs);

}  // namespace ipmscope
