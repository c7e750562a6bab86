find_package(GIF 5.1 REQUIRED)

add_library(ipmscope_ui STATIC ${ipmscope_qt_bridge})
ipmscope_unit(ipmscope_ui views plots)
ipmscope_unit(ipmscope_ui images scans lessons handouts)
ipmscope_unit(ipmscope_ui .)
ipmscope_precompile(ipmscope_ui <QtWidgets> <thread> <mutex>)
set_target_properties(ipmscope_ui PROPERTIES AUTOMOC ON)
# The window's own code is not where the time goes, and this halves its build.
target_compile_options(ipmscope_ui PRIVATE ${ipmscope_flags_light})
target_link_libraries(ipmscope_ui PUBLIC ipmscope::core Qt6::Widgets Qt6::Charts Qt6::Svg Threads::Threads PRIVATE GIF::GIF)
