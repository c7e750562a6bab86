# Gives the library a checksum of its sources and of how they are compiled, by which stored results tell one build
# from another. This file is also the script that writes it, whenever a source has changed.
if(CMAKE_SCRIPT_MODE_FILE)
  file(GLOB_RECURSE sources ${CORE}/*.[ch]pp)
  set(all "${TOOLS}")
  foreach(source IN LISTS sources)
    file(MD5 ${source} sum)
    string(APPEND all ${sum})
  endforeach()
  string(MD5 sum "${all}")
  string(SUBSTRING ${sum} 0 12 sum)
  file(WRITE ${OUTPUT} "#include \"core/study/jobs/build_identity.hpp\"\n\n"
                       "const char* ipmscope::buildIdentity() {\n    return \"${sum}\";\n}\n")
  return()
endif()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/core/*.[ch]pp)
set(identity ${PROJECT_BINARY_DIR}/build_identity.cpp)
string(MD5 tools "${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION} ${CMAKE_BUILD_TYPE} ${CMAKE_CXX_FLAGS}")
add_custom_command(OUTPUT ${identity} DEPENDS ${core_sources} VERBATIM
                   COMMAND ${CMAKE_COMMAND} -DCORE=${PROJECT_SOURCE_DIR}/core -DTOOLS=${tools} -DOUTPUT=${identity}
                           -P ${CMAKE_CURRENT_LIST_FILE})
add_custom_target(ipmscope_build_identity DEPENDS ${identity})
add_dependencies(ipmscope_core ipmscope_build_identity)
target_sources(ipmscope_core PRIVATE ${identity})
