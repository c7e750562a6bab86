find_package(benchmark REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)

add_executable(ipmscope-bench benchmarks.cpp)
target_link_libraries(ipmscope-bench PRIVATE ipmscope::core benchmark::benchmark Eigen3::Eigen)
