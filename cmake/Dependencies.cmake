# What the core library links to. The installed package finds them again through this file.
find_package(PkgConfig REQUIRED)
pkg_check_modules(IpmscopeLibraries REQUIRED IMPORTED_TARGET
                  fftw3 hdf5 liblz4 liblzf libtiff-4 libzip matio muparser pugixml stb zlib)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(Threads REQUIRED)
find_package(OpenMP COMPONENTS CXX)
