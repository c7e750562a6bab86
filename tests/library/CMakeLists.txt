cmake_minimum_required(VERSION 3.25)
project(obstacle CXX)

find_package(ipmscope REQUIRED)
add_executable(obstacle obstacle.cpp)
target_link_libraries(obstacle PRIVATE ipmscope::core)
