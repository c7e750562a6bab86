#pragma once

#include "core/problems/explicit/standard_form.hpp"
#include "core/problems/family.hpp"

namespace ipmscope {

struct ModelOptions : FormChoices {
    std::optional<std::string> file;
    std::optional<std::string> lp;
    std::optional<std::string> edit;
};

const OptionTable<ModelOptions>& modelOptions();

/// LPs and QPs from LP, MPS and QPS files and files of arrays, or typed.
Family explicitFamily();

}  // namespace ipmscope
