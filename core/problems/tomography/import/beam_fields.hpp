#pragma once

#include <array>

#include "core/problems/tomography/import/scan_files.hpp"
#include "core/support/options.hpp"

namespace ipmscope {

/// What the detector reads with the beam open, or shut.
struct BeamField {
    const char* word;
    const char* option;
    /// Its name among a scan's arrays, before the energy's number.
    const char* array;
    FrameFolder::Role role;
};

inline constexpr std::array beamFields{BeamField{"flat", "flat-field", "white", FrameFolder::Role::Flats},
                                       BeamField{"dark", "dark-field", "dark", FrameFolder::Role::Darks}};

/// Adds the mean of a file's or a folder's frames, at the slice of the sinogram that `scan` already has.
void takeBeamField(ScanFiles& files, const BeamField& field, const std::string& address, const Options& options,
                   const std::string& energy, Dataset& scan, std::vector<std::string>& notices);

/// Those that the options name, for the `energy`th of so many.
void takeBeamFields(ScanFiles& files, const Options& options, std::size_t energies, int energy, Dataset& scan,
                    std::vector<std::string>& notices);

}  // namespace ipmscope
