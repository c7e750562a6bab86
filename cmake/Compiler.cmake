# The flags, for each compiler. ipmscope_flags_* are for single targets and files.
include(CheckCXXSymbolExists)

if(MSVC)
  add_compile_options(/W3 /utf-8 /bigobj /permissive- /Zc:__cplusplus /Zc:preprocessor)
  add_compile_definitions(_CRT_SECURE_NO_WARNINGS)
  # Its older OpenMP takes no unsigned index.
  set(OpenMP_RUNTIME_MSVC llvm)
  set(ipmscope_flags_unoptimised /Od)
else()
  # Where a processor has a fused multiply-add, as Arm has, the compiler would otherwise choose where to round.
  add_compile_options(-Wall -Wextra -Wpedantic -ffp-contract=off)
  set(ipmscope_flags_fused -ffp-contract=fast)
  set(ipmscope_flags_light $<$<CONFIG:Release>:-O1>)
  set(ipmscope_flags_unoptimised -O0)
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC otherwise spends a fifth of its time on collecting its own garbage.
  add_compile_options(--param=ggc-min-expand=200 --param=ggc-min-heapsize=524288)
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64)
    # Its notes on how GCC 9 passed pairs are of no use.
    add_compile_options(-Wno-psabi)
  endif()
endif()

# Highway compiles each kernel for every instruction set. These add nothing for ours: SSSE3, all that is newer than
# plain AVX-512, and Arm's beyond NEON. It is a number because each version of Highway knows other names.
add_compile_definitions(HWY_DISABLED_TARGETS=0x0FFF90FFLL)

if(WIN32)
  add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN _USE_MATH_DEFINES)
endif()
if(MINGW)
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Wa,-mbig-obj>)
  enable_language(RC)
endif()

if(IPMSCOPE_SANITIZE)
  add_compile_options(-fsanitize=${IPMSCOPE_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${IPMSCOPE_SANITIZE})
endif()

check_cxx_symbol_exists(_LIBCPP_VERSION version IPMSCOPE_USES_LIBCXX)
if(IPMSCOPE_USES_LIBCXX)
  check_cxx_symbol_exists(__cpp_lib_jthread version IPMSCOPE_HAS_JTHREAD)
  if(NOT IPMSCOPE_HAS_JTHREAD)
    # libc++ 18 and 19 keep std::stop_token behind this flag.
    add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-fexperimental-library>)
  endif()
endif()

# Linux's libraries are built for libstdc++, so with libc++ no std::string may be handed to one.
if(IPMSCOPE_USES_LIBCXX AND LINUX)
  set(ipmscope_fmt fmt::fmt-header-only)
  set(ipmscope_qt_bridge ${PROJECT_SOURCE_DIR}/cmake/qt_with_libcxx.cpp)
else()
  set(ipmscope_fmt fmt::fmt)
endif()

# Each program has this, so that on Windows its arguments and paths are UTF-8.
function(ipmscope_add_program target)
  add_executable(${target} ${ARGN})
  if(MINGW)
    target_sources(${target} PRIVATE ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../core/system/windows.rc)
  elseif(MSVC)
    target_sources(${target} PRIVATE ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../core/system/windows.manifest)
  endif()
endfunction()
