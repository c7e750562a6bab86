#pragma once

#include "core/problems/family.hpp"

namespace ipmscope {

struct ModelOptions {
    std::optional<std::string> file;
    std::optional<std::string> lp;
    std::optional<std::string> edit;
};

const OptionTable<ModelOptions>& modelOptions();

/// LPs and QPs from LP, MPS, QPS and MAT files, or typed.
Family explicitFamily();

}  // namespace ipmscope
