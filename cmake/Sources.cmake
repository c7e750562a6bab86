# Adds the source files in the given folders, and below them, to a target. In a unity build they make one translation
# unit, but for those that an earlier call has taken. Large units parse the headers and instantiate their templates
# only once, which is most of a clean build and of the lint.
function(ipmscope_unit target)
  list(TRANSFORM ARGN APPEND "/*.[ch]pp" OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${patterns})
  target_sources(${target} PRIVATE ${sources})
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  string(MAKE_C_IDENTIFIER "${ARGV1}" unit)
  foreach(source IN LISTS sources)
    get_source_file_property(taken ${source} UNITY_GROUP)
    if(source MATCHES "\\.simd\\.cpp$")
      # Highway's files include themselves, so they stay alone.
      set_source_files_properties(${source} PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS "${ipmscope_flags_fused}")
    elseif(source MATCHES "\\.cpp$" AND NOT taken)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
    endif()
  endforeach()
endfunction()

# A file-by-file build, which is quicker after a small change, parses the heavy headers once.
function(ipmscope_precompile target)
  if(NOT CMAKE_UNITY_BUILD)
    target_precompile_headers(${target} PRIVATE <algorithm> <cmath> <functional> <map> <memory> <optional> <span>
                              <stop_token> <string> <variant> <vector> ${ARGN})
  endif()
endfunction()

# A unit takes up to 2 GB to compile, so a laptop may have more cores than it can use.
cmake_host_system_information(RESULT megabytes QUERY TOTAL_PHYSICAL_MEMORY)
math(EXPR compilers "${megabytes} / 2500 + 1")
set_property(GLOBAL APPEND PROPERTY JOB_POOLS ipmscope_compilers=${compilers})
set(CMAKE_JOB_POOL_COMPILE ipmscope_compilers)

# Makes the lessons and examples appear at this path of the build.
function(ipmscope_link_resources path)
  cmake_path(GET path PARENT_PATH parent)
  file(MAKE_DIRECTORY ${parent})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/resources ${path} SYMBOLIC RESULT failure)
  # Windows lets few users make links.
  if(failure)
    file(COPY ${PROJECT_SOURCE_DIR}/resources/ DESTINATION ${path})
  endif()
endfunction()
