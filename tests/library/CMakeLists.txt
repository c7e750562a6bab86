cmake_minimum_required(VERSION 3.25)
project(examples CXX)

find_package(ipmscope REQUIRED)
foreach(example portfolio obstacle)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE ipmscope::core)
endforeach()
