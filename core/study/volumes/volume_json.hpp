#pragma once

#include "core/study/volumes/volume.hpp"

/// What a SliceStore keeps beside the images. Reading throws InputError if the text is damaged.
namespace ipmscope {

/// Without its results.
std::string jsonOfVolume(const Volume& volume);
Volume volumeOfJson(const std::string& text);

std::string jsonOfSlice(const SliceResult& result);
SliceResult sliceOfJson(const std::string& text);

}  // namespace ipmscope
