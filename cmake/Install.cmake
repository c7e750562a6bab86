include(CMakePackageConfigHelpers)

# The libraries of a conda environment are where they were when the programs were built.
set_target_properties(ipmscope-cli PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS ipmscope-cli)
if(IPMSCOPE_WINDOW)
  set_target_properties(ipmscope PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS ipmscope)
  install(DIRECTORY resources/lessons resources/examples DESTINATION ${CMAKE_INSTALL_DATADIR}/ipmscope)
  install(FILES resources/ipmscope.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/ipmscope)
  install(FILES resources/ipmscope.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
  install(FILES resources/ipmscope.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
endif()
install(FILES README.md CITATION.cff cmake/copyright TYPE DOC)
install(DIRECTORY docs TYPE DOC)
# Code from these libraries' headers is compiled in, so their notices must travel with the programs.
foreach(package libcli11-dev libeigen3-dev libfmt-dev libhwy-dev nlohmann-json3-dev pybind11-dev)
  install(FILES /usr/share/doc/${package}/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR}/notices RENAME ${package} OPTIONAL)
endforeach()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ipmscope)
foreach(name solver core)
  install(TARGETS ipmscope_${name} EXPORT ipmscope-${name})
  install(EXPORT ipmscope-${name} NAMESPACE ipmscope:: DESTINATION ${package_folder})
endforeach()
# Only the headers that docs/library.md describes are public.
foreach(header
        ipm/direction ipm/observer ipm/preset ipm/problem ipm/program ipm/progress_watch ipm/records ipm/settings ipm/solver
        ipm/stopping_rule linalg/composite linalg/dense_matrix linalg/eigen
        linalg/operator linalg/sparse_matrix linalg/vector
        problems/matrix_problem support/error support/triplet)
  get_filename_component(folder ${header} DIRECTORY)
  install(FILES core/${header}.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ipmscope/core/${folder})
endforeach()
write_basic_package_version_file(ipmscopeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/ipmscopeConfig.cmake cmake/Dependencies.cmake ${PROJECT_BINARY_DIR}/ipmscopeConfigVersion.cmake
        DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/PackageOptions.cmake)
set(CPACK_IPMSCOPE_SOURCE ${PROJECT_SOURCE_DIR})
set(CPACK_IPMSCOPE_BUILD ${PROJECT_BINARY_DIR})
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "workbench for inexact interior point methods")
set(CPACK_PACKAGE_DESCRIPTION "Watch and tune the inner solves of an interior point method, and inspect
tomographic reconstructions.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Up to Debian 12, the plugins for SVG come with the library.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "qt6-qpa-plugins, qt6-wayland, qt6-svg-plugins | libqt6svg6 (<< 6.5), fonts-inter, fonts-dejavu-core")
if(TARGET ipmscope-python-core)
  get_directory_property(minor DIRECTORY app/python DEFINITION Python_VERSION_MINOR)
  math(EXPR next "${minor} + 1")
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python3 (>= 3.${minor}~), python3 (<< 3.${next}), python3-numpy")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS python3-matplotlib)
  set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/debian/prerm)
endif()
# What building against the core library takes.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "libblosc-dev, libbz2-dev, libeigen3-dev, libfftw3-dev, libfmt-dev, libhdf5-dev, libhwy-dev, liblz4-dev, liblzf-dev, \
libmatio-dev, libmuparser-dev, libpng-dev, libpugixml-dev, libtiff-dev, libzip-dev, libzstd-dev")
include(CPack)
