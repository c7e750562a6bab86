# What the libraries link to. The installed package finds them again through this file.
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(Threads REQUIRED)
find_package(OpenMP COMPONENTS CXX)

# Only ipmscope::core needs the rest, so the installed package may set this to QUIET.
if(NOT ipmscope_core_demand)
  set(ipmscope_core_demand REQUIRED)
endif()

# CMake's search for HDF5 compiles a C program.
enable_language(C)
find_package(HDF5 ${ipmscope_core_demand} COMPONENTS C)
if(TARGET HDF5::HDF5)
  # That search hands on the flags with which HDF5 itself was built.
  set(ipmscope_hdf5_definitions ${HDF5_DEFINITIONS})
  list(FILTER ipmscope_hdf5_definitions EXCLUDE REGEX "NDEBUG|_FORTIFY_SOURCE")
  list(TRANSFORM ipmscope_hdf5_definitions REPLACE "^-D" "")
  set_property(TARGET HDF5::HDF5 PROPERTY INTERFACE_COMPILE_DEFINITIONS ${ipmscope_hdf5_definitions})
endif()
foreach(ipmscope_package BZip2 Iconv liblzf muparser PNG pugixml TIFF ZLIB)
  find_package(${ipmscope_package} ${ipmscope_core_demand})
endforeach()
find_package(zstd ${ipmscope_core_demand} CONFIG)

# For a library that has no CMake package on some system. Debian's for libzip demands three programs that we do not use.
function(ipmscope_find_library name header)
  string(REPLACE QUIET "" demand ${ipmscope_core_demand})
  find_path(${name}_INCLUDE_DIR ${header} ${demand})
  find_library(${name}_LIBRARY NAMES ${name} lib${name} ${demand})
  if(${name}_INCLUDE_DIR AND ${name}_LIBRARY AND NOT TARGET ipmscope_needs::${name})
    add_library(ipmscope_needs::${name} UNKNOWN IMPORTED)
    set_target_properties(ipmscope_needs::${name} PROPERTIES IMPORTED_LOCATION ${${name}_LIBRARY}
                                                             INTERFACE_INCLUDE_DIRECTORIES ${${name}_INCLUDE_DIR})
  endif()
endfunction()
ipmscope_find_library(blosc blosc.h)
ipmscope_find_library(fftw3 fftw3.h)
ipmscope_find_library(lz4 lz4.h)
ipmscope_find_library(matio matio.h)
ipmscope_find_library(zip zip.h)

set(ipmscope_core_libraries
    BZip2::BZip2 HDF5::HDF5 Iconv::Iconv liblzf::liblzf muparser::muparser PNG::PNG pugixml::pugixml TIFF::TIFF ZLIB::ZLIB
    zstd::libzstd_shared ipmscope_needs::blosc ipmscope_needs::fftw3 ipmscope_needs::lz4 ipmscope_needs::matio
    ipmscope_needs::zip)
