# The object library is always there, so that the parsers' harness is linted with the rest.
add_library(ipmscope_fuzz_target OBJECT EXCLUDE_FROM_ALL parsers.cpp)
target_link_libraries(ipmscope_fuzz_target PUBLIC ipmscope::core)

if(IPMSCOPE_FUZZERS)
  add_executable(ipmscope-fuzz)
  target_link_libraries(ipmscope-fuzz PRIVATE ipmscope_fuzz_target)
  target_link_options(ipmscope-fuzz PRIVATE -fsanitize=fuzzer)
endif()
