find_package(CLI11 REQUIRED)
add_compile_options(${ipmscope_flags_light})
link_libraries(ipmscope::core CLI11::CLI11 ${ipmscope_fmt})

# Each program is one unit with common/, because every unit that includes CLI11 compiles all of it.
function(ipmscope_front_end target folder)
  file(GLOB sources CONFIGURE_DEPENDS common/*.[ch]pp ${folder}/*.[ch]pp)
  ipmscope_add_program(${target} ${sources})
  set_target_properties(${target} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
endfunction()

ipmscope_front_end(ipmscope-cli cli)
if(IPMSCOPE_WINDOW)
  ipmscope_front_end(ipmscope window)
  target_link_libraries(ipmscope PRIVATE ipmscope_ui)
endif()
