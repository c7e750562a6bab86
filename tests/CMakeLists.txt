find_package(Qt6 6.4 REQUIRED COMPONENTS Test)
ipmscope_find_library(gmp gmpxx.h)
if(NOT IPMSCOPE_PYTHON)
  message(FATAL_ERROR "The tests need Python 3.")
endif()

# The time limits leave room for a sanitizer's slowness. QProcess forks in a way that ThreadSanitizer misreads.
set(test_environment OMP_WAIT_POLICY=passive QTEST_FUNCTION_TIMEOUT=1500000
                     TSAN_OPTIONS=die_after_fork=0:suppressions=${CMAKE_CURRENT_SOURCE_DIR}/ui/thread-sanitizer.supp)

# One program for the suites in a folder, and a CTest entry for each suite.
function(ipmscope_test_program target folder)
  ipmscope_add_program(${target} ${ipmscope_qt_bridge})
  foreach(unit IN ITEMS ${folder}/files ${folder}/problems ${folder}/study ${folder})
    ipmscope_unit(${target} ${unit})
  endforeach()
  ipmscope_precompile(${target} <QTest>)
  # moc 6.4 cannot parse some standard headers unless Qt's have come first.
  set_target_properties(${target} PROPERTIES AUTOMOC ON AUTOMOC_MOC_OPTIONS "--include;${PROJECT_SOURCE_DIR}/tests/support/suite.hpp")
  target_compile_definitions(${target} PRIVATE IPMSCOPE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" IPMSCOPE_PYTHON="${IPMSCOPE_PYTHON}")
  target_compile_options(${target} PRIVATE ${ipmscope_flags_unoptimised})
  target_link_libraries(${target} PRIVATE ipmscope::core Qt6::Test ${ARGN})

  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  foreach(file IN LISTS files)
    file(STRINGS ${file} line REGEX "^IPMSCOPE_SUITE")
    string(REGEX REPLACE "^IPMSCOPE_SUITE\\((.*)\\)$" "\\1" suite "${line}")
    add_test(NAME ${suite} COMMAND ${target} ${suite})
    cmake_path(GET file PARENT_PATH parent)
    cmake_path(GET parent FILENAME topic)
    set_tests_properties(${suite} PROPERTIES LABELS "${folder};${topic}" TIMEOUT 1800 ENVIRONMENT "${test_environment}")
  endforeach()
endfunction()

add_library(ipmscope-later-filter MODULE support/later_filter.cpp)
set_target_properties(ipmscope-later-filter PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/plugins)
target_link_libraries(ipmscope-later-filter PRIVATE HDF5::HDF5)

ipmscope_test_program(ipmscope-core-tests core Eigen3::Eigen hwy::hwy ${ipmscope_core_libraries} ipmscope_needs::gmp)
target_compile_definitions(ipmscope-core-tests PRIVATE IPMSCOPE_TEST_PLUGINS="$<TARGET_FILE_DIR:ipmscope-later-filter>")
add_dependencies(ipmscope-core-tests ipmscope-cli ipmscope-later-filter)
set_property(TEST StudyTest APPEND PROPERTY ENVIRONMENT
             LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/core/study/leak-sanitizer.supp)

add_subdirectory(system)

if(IPMSCOPE_WINDOW)
  ipmscope_test_program(ipmscope-window-tests ui ipmscope_ui)
  add_dependencies(ipmscope-window-tests ipmscope)
endif()

if(NOT IPMSCOPE_SANITIZE)
  add_test(NAME DataDownload COMMAND ${IPMSCOPE_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/public_data/lay_out_test.py)
  add_test(NAME MissingData COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/public_data/missing_data_test $<TARGET_FILE:ipmscope-core-tests>)
  add_test(NAME Models COMMAND ${IPMSCOPE_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/tutorial/models_test.py $<TARGET_FILE_DIR:ipmscope-cli>)
  set_tests_properties(DataDownload Models MissingData PROPERTIES TIMEOUT 300)
  if(IPMSCOPE_WINDOW)
    add_test(NAME Tutorial COMMAND ${IPMSCOPE_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/tutorial/tutorial_test.py $<TARGET_FILE_DIR:ipmscope>)
    add_test(NAME Research COMMAND ${IPMSCOPE_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/tutorial/research_test.py $<TARGET_FILE_DIR:ipmscope>)
    add_test(NAME Handouts COMMAND ${IPMSCOPE_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/handouts/handouts_test.py $<TARGET_FILE_DIR:ipmscope>)
    set_tests_properties(Tutorial Research Handouts PROPERTIES TIMEOUT 600 ENVIRONMENT "${test_environment}")
  endif()

  if(TARGET ipmscope-python-core)
    file(GLOB files CONFIGURE_DEPENDS python/test_*.py)
    foreach(file IN LISTS files)
      string(REGEX REPLACE ".*/test_(.*)\\.py" "Python.\\1" name ${file})
      add_test(NAME ${name} COMMAND ${IPMSCOPE_PYTHON} -B -m pytest -q -s -W error::UserWarning -p no:cacheprovider ${file})
      set_tests_properties(${name} PROPERTIES LABELS python TIMEOUT 600 ENVIRONMENT
        "${test_environment};PYTHONPATH=${PROJECT_BINARY_DIR}/python;IPMSCOPE_BIN=$<TARGET_FILE_DIR:ipmscope-cli>")
    endforeach()
  endif()

  add_test(NAME InstalledLibrary COMMAND ${CMAKE_COMMAND} -DBUILD=${PROJECT_BINARY_DIR} -DCOMPILER=${CMAKE_CXX_COMPILER}
           -DFLAGS=${CMAKE_CXX_FLAGS} "-DPREFIXES=${CMAKE_PREFIX_PATH}" -P ${CMAKE_CURRENT_SOURCE_DIR}/library/check.cmake)
  # Only so that the examples are linted with the rest.
  add_library(ipmscope-example OBJECT EXCLUDE_FROM_ALL library/obstacle.cpp library/portfolio.cpp)
  set_target_properties(ipmscope-example PROPERTIES UNITY_BUILD OFF)
  target_link_libraries(ipmscope-example PRIVATE ipmscope::core Eigen3::Eigen)
endif()
