#pragma once

#include <array>

#include "core/problems/tomography/import/import_options.hpp"
#include "core/problems/tomography/import/nexus.hpp"
#include "core/problems/tomography/import/scan_files.hpp"

namespace ipmscope {

/// What the detector reads with the beam open, or shut.
struct BeamField {
    const char* word;
    std::vector<ImportOptions::Source> ImportOptions::*sources;
    /// Its name in Data Exchange, and among a scan's arrays before the energy's number.
    const char* array;
    FrameFolder::Role role;
    NexusScan::Key key;
};

inline constexpr std::array beamFields{
    BeamField{"flat", &ImportOptions::flats, "white", FrameFolder::Role::Flats, NexusScan::Key::Flat},
    BeamField{"dark", &ImportOptions::darks, "dark", FrameFolder::Role::Darks, NexusScan::Key::Dark}};

/// How a sinogram was cut from its frames. Its fields are cut in the same way, unless their own file says
/// otherwise.
struct FrameCut {
    std::optional<StackAxes> axes;
    /// None if there is only one.
    std::optional<std::size_t> slice;
    Flips flips;
    bool isFromFolder = false;
    /// Where the whole frames are, once that is known.
    std::optional<FrameStack> projections;
    std::optional<FrameStack> flats;
};

/// Adds the mean of a file's or a folder's frames, for the sinogram of this `energy` that `scan` already has.
void takeBeamField(ScanFiles& files, const BeamField& field, const ArrayAddress& place, FrameCut& cut,
                   const std::string& energy, Dataset& scan, std::vector<std::string>& notices);

/// Those that the options name. Energies count from 1.
void takeBeamFields(ScanFiles& files, const ImportOptions& options, FrameCut& cut, int energy, Dataset& scan,
                    std::vector<std::string>& notices);

}  // namespace ipmscope
