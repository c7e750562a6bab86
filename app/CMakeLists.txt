find_package(CLI11 REQUIRED)

add_library(ipmscope_arguments OBJECT)
ipmscope_sources(ipmscope_arguments common)
target_compile_definitions(ipmscope_arguments PRIVATE IPMSCOPE_VERSION="${PROJECT_VERSION}")
target_link_libraries(ipmscope_arguments PUBLIC ipmscope::core CLI11::CLI11 fmt::fmt)

add_executable(ipmscope-cli)
ipmscope_sources(ipmscope-cli cli)
target_link_libraries(ipmscope-cli PRIVATE ipmscope_arguments)

if(IPMSCOPE_WINDOW)
  add_executable(ipmscope)
  ipmscope_sources(ipmscope window)
  target_link_libraries(ipmscope PRIVATE ipmscope_arguments ipmscope_ui)
endif()
