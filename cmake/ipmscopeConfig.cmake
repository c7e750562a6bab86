include(${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/ipmscopeTargets.cmake)

# Only core/linalg/eigen.hpp needs Eigen, so a program that does without it need not have it.
find_package(Eigen3 3.4 QUIET NO_MODULE)
if(TARGET Eigen3::Eigen)
  set_property(TARGET ipmscope::core APPEND PROPERTY INTERFACE_LINK_LIBRARIES Eigen3::Eigen)
endif()
