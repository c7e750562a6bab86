# ipmscope::solver is always defined, and ipmscope::core where the libraries of the file formats are found.
set(ipmscope_core_demand QUIET)
include(${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake)
set(ipmscope_libraries solver)
if(TARGET PkgConfig::IpmscopeLibraries)
  list(APPEND ipmscope_libraries core)
elseif(NOT ipmscope_FIND_COMPONENTS AND NOT ipmscope_FIND_QUIETLY)
  message(STATUS "ipmscope: there is only ipmscope::solver, as pkg-config misses a library of ipmscope::core")
endif()

# Only core/linalg/eigen.hpp needs Eigen, so a program that does without it need not have it.
find_package(Eigen3 3.4 QUIET NO_MODULE)
foreach(ipmscope_library IN LISTS ipmscope_libraries)
  include(${CMAKE_CURRENT_LIST_DIR}/ipmscope-${ipmscope_library}.cmake)
  if(TARGET Eigen3::Eigen)
    set_property(TARGET ipmscope::${ipmscope_library} APPEND PROPERTY INTERFACE_LINK_LIBRARIES Eigen3::Eigen)
  endif()
endforeach()

foreach(ipmscope_library IN LISTS ipmscope_FIND_COMPONENTS)
  if(ipmscope_FIND_REQUIRED_${ipmscope_library} AND NOT TARGET ipmscope::${ipmscope_library})
    set(ipmscope_FOUND FALSE)
    set(ipmscope_NOT_FOUND_MESSAGE "There is no ipmscope::${ipmscope_library}. The components are solver and core, and "
                                   "core needs the libraries in ${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake.")
    string(JOIN "" ipmscope_NOT_FOUND_MESSAGE ${ipmscope_NOT_FOUND_MESSAGE})
  endif()
endforeach()
