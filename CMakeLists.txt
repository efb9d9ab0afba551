cmake_minimum_required(VERSION 3.20)
project(multiapart LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

option(MULTIAPART_STRICT "Treat warnings as errors" OFF)
option(MULTIAPART_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
set(x86 OFF)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  set(x86 ON)
endif()
option(MULTIAPART_AVX2 "Also build the kernel for AVX2, which is chosen at run time" ${x86})

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

function(configure_kernel target)
  target_include_directories(${target} PRIVATE kernel)
  target_compile_options(${target} PRIVATE -Wall -Wextra ${ARGN})
  # Each folder is compiled in one piece, which is several times quicker and lets small functions be inlined.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP POSITION_INDEPENDENT_CODE ON
                                             CXX_VISIBILITY_PRESET hidden)
  if(MULTIAPART_STRICT)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(MULTIAPART_SANITIZE)
    target_compile_options(${target} PRIVATE -O1 -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_link_options(${target} PRIVATE -fsanitize=address,undefined)
  endif()
endfunction()

file(GLOB text CONFIGURE_DEPENDS kernel/common/*.cpp kernel/text/*.cpp)
file(GLOB modular CONFIGURE_DEPENDS kernel/modular/*.cpp)
file(GLOB solvers CONFIGURE_DEPENDS kernel/reduction/*.cpp)
set(bindings kernel/bindings/module.cpp kernel/bindings/text.cpp kernel/bindings/algebra.cpp)
foreach(group text modular bindings)
  set_source_files_properties(${${group}} PROPERTIES UNITY_GROUP ${group})
endforeach()

add_library(kernel_text STATIC ${text})
configure_kernel(kernel_text)

# The portable and the AVX2 kernel are separate modules, so the linker can never give one the other's instructions.
function(add_kernel name)
  nanobind_add_module(${name} NB_STATIC NOMINSIZE NB_SUPPRESS_WARNINGS ${solvers} ${modular} ${bindings})
  configure_kernel(${name} ${ARGN})
  target_compile_definitions(${name} PRIVATE MODULE_NAME=${name})
  target_link_libraries(${name} PRIVATE kernel_text Threads::Threads)
  install(TARGETS ${name} LIBRARY DESTINATION multiapart)
endfunction()

add_kernel(_kernel)
if(MULTIAPART_AVX2)
  add_kernel(_kernel_avx2 -mavx2 -mbmi2 -O3)
endif()

Python_add_library(_cpu MODULE WITH_SOABI kernel/bindings/cpu.cpp)
configure_kernel(_cpu)
install(TARGETS _cpu LIBRARY DESTINATION multiapart)
