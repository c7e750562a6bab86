# Installs the build, then builds and runs the examples against the installed package, as docs/library.md shows it.
file(READ ${CMAKE_CURRENT_LIST_DIR}/../../docs/library.md page)
foreach(name portfolio.cpp obstacle.cpp CMakeLists.txt)
  file(READ ${CMAKE_CURRENT_LIST_DIR}/${name} example)
  string(FIND "${page}" "${example}" place)
  if(place EQUAL -1)
    message(FATAL_ERROR "docs/library.md does not show ${name} as it is")
  endif()
endforeach()

set(work ${BUILD}/library-check)
file(REMOVE_RECURSE ${work})
execute_process(COMMAND ${CMAKE_COMMAND} --install ${BUILD} --prefix ${work}/prefix OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)

function(check_examples source build)
  execute_process(COMMAND ${CMAKE_COMMAND} -S ${source} -B ${build} -G Ninja ${ARGN} -DCMAKE_CXX_COMPILER=${COMPILER}
                          -DCMAKE_CXX_FLAGS=${FLAGS} "-DCMAKE_PREFIX_PATH=${work}/prefix;${PREFIXES}" COMMAND_ERROR_IS_FATAL ANY)
  execute_process(COMMAND ${CMAKE_COMMAND} --build ${build} COMMAND_ERROR_IS_FATAL ANY)
  execute_process(COMMAND ${build}/portfolio COMMAND_ERROR_IS_FATAL ANY)
  execute_process(COMMAND ${build}/obstacle COMMAND_ERROR_IS_FATAL ANY)
endfunction()

check_examples(${CMAKE_CURRENT_LIST_DIR} ${work}/core)
check_examples(${CMAKE_CURRENT_LIST_DIR}/solver_only ${work}/solver -DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON -DCMAKE_DISABLE_FIND_PACKAGE_TIFF=ON)
if(EXISTS ${work}/prefix/bin/ipmscope)
  execute_process(COMMAND ${CMAKE_COMMAND} -E env QT_QPA_PLATFORM=offscreen ${work}/prefix/bin/ipmscope --lesson 1
                          --screenshot ${work}/lesson.png COMMAND_ERROR_IS_FATAL ANY)
endif()
