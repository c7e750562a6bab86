find_package(benchmark REQUIRED)

add_executable(ipmscope-bench benchmarks.cpp)
target_link_libraries(ipmscope-bench PRIVATE ipmscope::core benchmark::benchmark Eigen3::Eigen)

add_executable(ipmscope-tv-bench total_variation.cpp)
target_link_libraries(ipmscope-tv-bench PRIVATE ipmscope::core Eigen3::Eigen ${ipmscope_fmt})

if(IPMSCOPE_WINDOW)
  add_executable(ipmscope-window-bench window_bench.cpp)
  target_link_libraries(ipmscope-window-bench PRIVATE ipmscope_ui ${ipmscope_fmt})
endif()
