cmake_minimum_required(VERSION 3.25)
project(ipmscope VERSION 1.0.0 DESCRIPTION "A workbench for inexact interior point methods" LANGUAGES C CXX)

option(IPMSCOPE_WINDOW "Build the window; without it, Qt is not needed" ON)
option(IPMSCOPE_TESTS "Build the tests" ON)
option(IPMSCOPE_BENCHMARKS "Build the benchmarks" OFF)
option(IPMSCOPE_FUZZERS "Build the fuzzers; needs clang" OFF)
option(IPMSCOPE_OPENMP "Share large loops between threads" ON)
set(IPMSCOPE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_compile_options(-Wall -Wextra -Wpedantic)
if(IPMSCOPE_SANITIZE)
  add_compile_options(-fsanitize=${IPMSCOPE_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${IPMSCOPE_SANITIZE})
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Sources.cmake)

add_subdirectory(core)
if(IPMSCOPE_WINDOW)
  find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Charts Svg)
  add_subdirectory(ui)
endif()
add_subdirectory(app)

# The window looks for its lessons and examples where an installation has them.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/resources ${PROJECT_BINARY_DIR}/share/ipmscope SYMBOLIC)

if(IPMSCOPE_BENCHMARKS)
  add_subdirectory(tests/bench)
endif()
