# The compiler and every library, from conda-forge. On macOS and Windows, leave out the lines that are marked Linux.
name: ipmscope
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - binutils # Linux
  - cmake >=3.25
  - ninja
  - git

  - blosc
  - bzip2
  - cli11
  - eigen >=3.4
  - fftw
  - fmt
  - hdf5
  - libhwy
  - libiconv
  - liblzf
  - libmatio
  - libpng
  - libtiff >=4.5
  - libzip
  - lz4-c
  - muparser
  - nlohmann_json
  - pugixml
  - zlib
  - zstd

  # For the window
  - qt6-main >=6.4
  - qt6-charts
  - giflib
  - libgl-devel # Linux

  # For the Python module, and to install it with pip
  - matplotlib-base
  - numpy
  - pip
  - pybind11
  - python >=3.11
  - scikit-build-core

  # For ./run package portable
  - patchelf # Linux

  # For the tests
  - glpk
  - gmp
  - h5py
  - parallel # Linux
  - pillow
  - poppler
  - pulp
  - pytest
  - scipy
  - selenium
  - tifffile
