# The version is the release, then the commit's time in UTC and its hash, as in 1.0.0+20261231T1410.g7200722, with
# .modified if files have been edited since. This file is also the script that finds it out, in every build.
if(CMAKE_SCRIPT_MODE_FILE)
  # git archive fills this in.
  set(commit "$Format:%ct %H$")
  if(EXISTS ${SOURCE}/.git)
    execute_process(COMMAND git log -1 --no-show-signature "--format=%ct %H" WORKING_DIRECTORY ${SOURCE}
                    OUTPUT_VARIABLE commit ERROR_QUIET)
    execute_process(COMMAND git --no-optional-locks status --porcelain --untracked-files=no WORKING_DIRECTORY ${SOURCE}
                    OUTPUT_VARIABLE edits ERROR_QUIET)
  endif()
  if(commit MATCHES "^([0-9]+) (.......)")
    set(ENV{SOURCE_DATE_EPOCH} ${CMAKE_MATCH_1})
    string(TIMESTAMP time "%Y%m%dT%H%M" UTC)
    set(version ${RELEASE}+${time}.g${CMAKE_MATCH_2})
  else()
    set(version ${RELEASE}+unknown)
  endif()
  if(edits)
    string(APPEND version .modified)
  endif()

  # These are written only if they change.
  file(CONFIGURE OUTPUT ${BUILD}/version.txt CONTENT "${version}\n")
  file(CONFIGURE OUTPUT ${BUILD}/version.cpp CONTENT [[
#include "core/support/version.hpp"

const char* ipmscope::programAndVersion() {
    return "ipmscope @version@";
}
]])
  return()
endif()

add_custom_target(ipmscope_version BYPRODUCTS ${PROJECT_BINARY_DIR}/version.cpp VERBATIM
                  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DBUILD=${PROJECT_BINARY_DIR}
                          -DRELEASE=${PROJECT_VERSION} -P ${CMAKE_CURRENT_LIST_FILE})
add_dependencies(ipmscope_core ipmscope_version)
target_sources(ipmscope_core PRIVATE ${PROJECT_BINARY_DIR}/version.cpp)
