cmake_minimum_required(VERSION 3.20)
file(STRINGS pyproject.toml version_line REGEX "^version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(nvcore VERSION ${version} LANGUAGES CXX)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
# A host's own wheel sets SKBUILD too.
set(our_wheel OFF)
if(SKBUILD AND top_level)
  set(our_wheel ON)
endif()

option(NVCORE_PYTHON "Build the Python extension" ${our_wheel})
option(NVCORE_INSTALL "Install the library, its headers and its CMake package" ${top_level})
option(NVCORE_TESTS "Build the core's tests, for ctest" OFF)
option(NVCORE_WERROR "Treat warnings as errors" OFF)
set(NVCORE_SANITIZE "" CACHE STRING "Sanitizers for the core and its hosts, as address,undefined")

if(NOT CMAKE_BUILD_TYPE AND top_level)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
find_package(Threads REQUIRED)

function(nvcore_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE -Wall -Wextra -fno-math-errno
                         $<$<BOOL:${NVCORE_WERROR}>:-Werror>)
  # Fused multiply-adds round differently, and orders must not depend on the machine. Policies
  # live in headers, so hosts need this too.
  target_compile_options(${target} PUBLIC -ffp-contract=off)
  if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # On Windows g++ does not align the stack for AVX (GCC bug 54412), and its object files hold too
    # few sections for a unity build.
    target_compile_options(${target} PRIVATE -Wa,-muse-unaligned-vector-move -Wa,-mbig-obj)
  endif()
  if(NVCORE_SANITIZE)
    target_compile_options(${target} PUBLIC -fsanitize=${NVCORE_SANITIZE} -fno-sanitize-recover=all)
    target_compile_definitions(${target} PUBLIC _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC -fsanitize=${NVCORE_SANITIZE})
  endif()
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/src/*.cpp)
file(GLOB kernel_sources CONFIGURE_DEPENDS cpp/src/kernels/*target.cpp)
list(REMOVE_ITEM sources ${kernel_sources})
add_library(nvcore STATIC ${sources})
add_library(nvcore::nvcore ALIAS nvcore)
nvcore_configure(nvcore)
target_include_directories(nvcore PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>
                           $<INSTALL_INTERFACE:include>)
target_include_directories(nvcore PRIVATE cpp/src)
target_link_libraries(nvcore PUBLIC Threads::Threads)

# The kernels are compiled once per instruction set, and one is chosen at run time.
function(nvcore_add_kernels name)
  add_library(nvcore_${name} OBJECT ${kernel_sources})
  nvcore_configure(nvcore_${name})
  target_include_directories(nvcore_${name} PRIVATE cpp/include cpp/src)
  target_compile_definitions(nvcore_${name} PRIVATE NVCORE_TARGET=${name})
  target_compile_options(nvcore_${name} PRIVATE ${ARGN})
  target_sources(nvcore PRIVATE $<TARGET_OBJECTS:nvcore_${name}>)
endfunction()
# GCC would age stock by calls to memmove, which double the time of these kernels.
set_source_files_properties(cpp/src/kernels/order_target.cpp PROPERTIES COMPILE_OPTIONS
                            $<$<CXX_COMPILER_ID:GNU>:-fno-tree-loop-distribute-patterns>)

nvcore_add_kernels(portable)
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" NVCORE_X86)
if(NVCORE_X86)
  nvcore_add_kernels(avx2 -mavx2)
  nvcore_add_kernels(avx512 -mavx512f -mavx512dq)
  target_compile_definitions(nvcore PRIVATE NVCORE_X86_TARGETS)
endif()

if(NVCORE_PYTHON)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 3.0.2...<3.2 CONFIG REQUIRED)
  file(GLOB bindings CONFIGURE_DEPENDS cpp/bindings/*.cpp)
  pybind11_add_module(_core NO_EXTRAS ${bindings})
  nvcore_configure(_core)
  target_link_libraries(_core PRIVATE nvcore)
  # Registration code gains nothing from -O3 but compile time.
  target_compile_options(_core PRIVATE $<$<CONFIG:Release>:-O2>)
  if(our_wheel)
    # Parsing the same headers again and again is most of a user's wait.
    set_target_properties(nvcore PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 15)
    set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 5)
    # Alone, so that the compiler's inlining budget is all theirs.
    set_source_files_properties(cpp/bindings/fast_calls.cpp cpp/src/policies/catalogue.cpp
                                PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    target_link_options(_core PRIVATE $<$<PLATFORM_ID:Linux>:-s>)
  endif()
  install(TARGETS _core LIBRARY DESTINATION .)
endif()

if(NVCORE_TESTS)
  enable_testing()
  add_subdirectory(cpp/tests)
endif()

include(cpp/cmake/package.cmake)
