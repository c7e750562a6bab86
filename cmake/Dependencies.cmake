# What the libraries link to. The installed package finds them again through this file.
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(Threads REQUIRED)
find_package(OpenMP COMPONENTS CXX)

# Only ipmscope::core needs these, so the installed package may set this to QUIET.
if(NOT ipmscope_core_demand)
  set(ipmscope_core_demand REQUIRED)
endif()
find_package(PkgConfig ${ipmscope_core_demand})
pkg_check_modules(IpmscopeLibraries ${ipmscope_core_demand} IMPORTED_TARGET
                  fftw3 hdf5 liblz4 liblzf libpng libtiff-4 libzip libzstd matio muparser pugixml stb zlib)
