find_package(GIF 5.1 REQUIRED)

add_library(ipmscope_ui STATIC)
ipmscope_sources(ipmscope_ui .)
ipmscope_precompile(ipmscope_ui <QtWidgets> <thread> <mutex>)
set_target_properties(ipmscope_ui PROPERTIES AUTOMOC ON)
# The window's own code is not where the time goes, and this halves its build.
target_compile_options(ipmscope_ui PRIVATE $<$<CONFIG:Release>:-O1>)
target_compile_definitions(ipmscope_ui PRIVATE IPMSCOPE_VERSION="${PROJECT_VERSION}")
target_link_libraries(ipmscope_ui PUBLIC ipmscope::core Qt6::Widgets Qt6::Charts Qt6::Svg Threads::Threads PRIVATE GIF::GIF)
