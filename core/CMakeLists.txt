find_package(Eigen3 3.4 REQUIRED NO_MODULE)

add_library(ipmscope_core STATIC)
add_library(ipmscope::core ALIAS ipmscope_core)
set_target_properties(ipmscope_core PROPERTIES EXPORT_NAME core)
ipmscope_sources(ipmscope_core .)
ipmscope_precompile(ipmscope_core <fmt/core.h>)
# Its step to the boundary must round as the plain code does that takes the step.
set_source_files_properties(ipm/inner/pair_kernels.simd.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=off)

target_compile_features(ipmscope_core PUBLIC cxx_std_20)
target_include_directories(ipmscope_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                                                $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/ipmscope>)
target_compile_definitions(ipmscope_core PRIVATE IPMSCOPE_VERSION="${PROJECT_VERSION}" EIGEN_DONT_PARALLELIZE)
target_link_libraries(ipmscope_core PRIVATE PkgConfig::IpmscopeLibraries fmt::fmt hwy::hwy Threads::Threads
                                            $<BUILD_INTERFACE:Eigen3::Eigen>)
if(IPMSCOPE_OPENMP)
  target_link_libraries(ipmscope_core PRIVATE OpenMP::OpenMP_CXX)
endif()
