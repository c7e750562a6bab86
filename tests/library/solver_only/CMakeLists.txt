# The examples on a machine without the libraries of the file formats.
cmake_minimum_required(VERSION 3.25)
project(solver_only CXX)

find_package(ipmscope REQUIRED COMPONENTS solver)
if(TARGET ipmscope::core)
  message(FATAL_ERROR "The libraries of the file formats should have been hidden from this test")
endif()

get_target_property(folder ipmscope::solver INTERFACE_INCLUDE_DIRECTORIES)
file(GLOB_RECURSE headers RELATIVE ${folder} ${folder}/*.hpp)
list(TRANSFORM headers REPLACE ".+" "#include \"\\0\"\n")
file(WRITE ${PROJECT_BINARY_DIR}/all_headers.cpp ${headers})

# With the whole archive, the link fails if any part of it needs another library.
add_executable(obstacle ../obstacle.cpp ${PROJECT_BINARY_DIR}/all_headers.cpp)
target_link_libraries(obstacle PRIVATE $<LINK_LIBRARY:WHOLE_ARCHIVE,ipmscope::solver>)
add_executable(portfolio ../portfolio.cpp)
target_link_libraries(portfolio PRIVATE ipmscope::solver)
