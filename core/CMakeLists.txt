find_package(nlohmann_json REQUIRED)

# The solver: what the installed headers declare, which needs neither a file format's library nor FFTW. It first takes
# all sources, and then hands the others on.
add_library(ipmscope_solver STATIC)
ipmscope_unit(ipmscope_solver system)
ipmscope_unit(ipmscope_solver linalg krylov)
ipmscope_unit(ipmscope_solver problems/tomography/scan problems/tomography/import problems/tomography/frames
              problems/tomography/doubts)
ipmscope_unit(ipmscope_solver problems/tomography)
ipmscope_unit(ipmscope_solver study/jobs study/sweeps study/benches study/volumes study/tuning study/experiments)
ipmscope_unit(ipmscope_solver study problems/trace)
ipmscope_unit(ipmscope_solver .)
get_target_property(solver_sources ipmscope_solver SOURCES)
list(REMOVE_DUPLICATES solver_sources)
set(other_sources ${solver_sources})
list(FILTER solver_sources INCLUDE REGEX
     "^(system|support|linalg|krylov|ipm|problems/explicit)/|^(problems/(matrix_problem|notice)|io/dataset|io/models/model)\\.")
list(FILTER solver_sources EXCLUDE REGEX "/(transforms|explicit_family|model_edits|plane)\\.")
list(REMOVE_ITEM other_sources ${solver_sources})
set_property(TARGET ipmscope_solver PROPERTY SOURCES ${solver_sources})
# Its step to the boundary must round as the plain code does that takes the step.
set_source_files_properties(ipm/inner/pair_kernels.simd.cpp PROPERTIES COMPILE_OPTIONS "")

# Requests, jobs, reports and studies take no time to run, but would take long to optimise fully.
set(study_sources ${other_sources})
list(FILTER study_sources INCLUDE REGEX "^(study|problems/trace)/")
list(REMOVE_ITEM other_sources ${study_sources})
add_library(ipmscope_study OBJECT ${study_sources})
target_compile_options(ipmscope_study PRIVATE ${ipmscope_flags_light})
target_link_libraries(ipmscope_study PRIVATE nlohmann_json::nlohmann_json ${ipmscope_core_libraries})

# The core holds the solver's objects too, so a program links to just one of the two archives.
add_library(ipmscope_core STATIC ${other_sources} $<TARGET_OBJECTS:ipmscope_solver> $<TARGET_OBJECTS:ipmscope_study>)
target_link_libraries(ipmscope_core PRIVATE ${ipmscope_core_libraries})

foreach(name solver study core)
  set(target ipmscope_${name})
  add_library(ipmscope::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} UNITY_BUILD_MODE GROUP)
  ipmscope_precompile(${target} <fmt/format.h>)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                                              $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/ipmscope>)
  target_compile_definitions(${target} PRIVATE EIGEN_DONT_PARALLELIZE)
  target_link_libraries(${target} PRIVATE ${ipmscope_fmt} hwy::hwy Threads::Threads $<BUILD_INTERFACE:Eigen3::Eigen>)
  if(IPMSCOPE_OPENMP)
    target_link_libraries(${target} PRIVATE OpenMP::OpenMP_CXX)
  endif()
endforeach()
