#pragma once

#include "core/study/requests/options_json.hpp"
#include "core/study/study.hpp"

/// The parts of a study that are stored as JSON. Reading throws InputError, or the JSON library's exception.
namespace ipmscope {

Json jsonOfMeasuring(const Measuring& measuring);
Measuring measuringOf(const Json& json);

Json jsonOfKeptVolume(const KeptVolume& volume);
KeptVolume keptVolumeOf(const Json& json);

}  // namespace ipmscope
