find_package(Eigen3 3.4 REQUIRED NO_MODULE)

# The solver: what the installed headers declare, which needs neither a file format's library nor FFTW.
add_library(ipmscope_solver STATIC)
ipmscope_sources(ipmscope_solver .)
get_target_property(solver_sources ipmscope_solver SOURCES)
set(other_sources ${solver_sources})
list(FILTER solver_sources INCLUDE REGEX
     "^(support|linalg|krylov|ipm|problems/explicit)/|^(problems/(matrix_problem|notice)|io/dataset|io/models/model)\\.")
list(FILTER solver_sources EXCLUDE REGEX "/(transforms|explicit_family|model_edits|plane)\\.")
list(REMOVE_ITEM other_sources ${solver_sources})
set_property(TARGET ipmscope_solver PROPERTY SOURCES ${solver_sources})
# Its step to the boundary must round as the plain code does that takes the step.
set_source_files_properties(ipm/inner/pair_kernels.simd.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=off)

# The core holds the solver's objects too, so a program links to just one of the two archives.
add_library(ipmscope_core STATIC ${other_sources} $<TARGET_OBJECTS:ipmscope_solver>)
target_link_libraries(ipmscope_core PRIVATE PkgConfig::IpmscopeLibraries)
target_compile_definitions(ipmscope_core PRIVATE IPMSCOPE_VERSION="${PROJECT_VERSION}")

foreach(name solver core)
  set(target ipmscope_${name})
  add_library(ipmscope::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} UNITY_BUILD_MODE GROUP)
  ipmscope_precompile(${target} <fmt/core.h>)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                                              $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/ipmscope>)
  target_compile_definitions(${target} PRIVATE EIGEN_DONT_PARALLELIZE)
  target_link_libraries(${target} PRIVATE fmt::fmt hwy::hwy Threads::Threads $<BUILD_INTERFACE:Eigen3::Eigen>)
  if(IPMSCOPE_OPENMP)
    target_link_libraries(${target} PRIVATE OpenMP::OpenMP_CXX)
  endif()
endforeach()
