cmake_minimum_required(VERSION 3.25)
project(Loopscope VERSION 0.2.0 LANGUAGES C CXX)

include(CMakeDependentOption)
option(LOOPSCOPE_PROGRAMS "Build the programs; without them, only the Detector is built" ON)
cmake_dependent_option(LOOPSCOPE_WINDOW "Build the window, which needs Qt and VTK" ON LOOPSCOPE_PROGRAMS OFF)
cmake_dependent_option(LOOPSCOPE_TRAINER "Build the trainer, which needs LibTorch" OFF LOOPSCOPE_PROGRAMS OFF)
cmake_dependent_option(LOOPSCOPE_TESTS "Build the tests and benchmarks" OFF LOOPSCOPE_PROGRAMS OFF)
cmake_dependent_option(LOOPSCOPE_PYTHON "Build the Python package, which needs pybind11" ON LOOPSCOPE_PROGRAMS OFF)
option(LOOPSCOPE_WERROR "Treat warnings as errors, as CI does" OFF)
option(LOOPSCOPE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(LOOPSCOPE_RACES "Build the Study's tests with ThreadSanitizer" OFF)
option(LOOPSCOPE_FUZZ "Build only the fuzzer, which needs clang" OFF)
option(LOOPSCOPE_FOLDER_UNITS "Compile neighbouring folders as one unit" ON)
option(LOOPSCOPE_EDITS_APART "Compile a few files with uncommitted changes outside their units" ON)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/packaging/cmake)

# Designated initialisers leave out members on purpose, to take their defaults.
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers -pthread)
if(LOOPSCOPE_FOLDER_UNITS AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC takes a source file that a unit includes for a header.
  add_compile_options(-Wno-subobject-linkage)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
  # These versions report every copy of an empty std::optional that holds an Eigen matrix.
  add_compile_options(-Wno-maybe-uninitialized)
endif()
if(LOOPSCOPE_WERROR)
  add_compile_options(-Werror)
endif()

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER
      ${CMAKE_COMMAND} -E env CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
endif()

find_package(PkgConfig REQUIRED)

include(CoreLibraries)
include(FolderUnits)

if(LOOPSCOPE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
  # Under this sanitizer Eigen would allocate in a way of its own, which Debian's Ceres cannot free.
  add_compile_definitions(EIGEN_MALLOC_ALREADY_ALIGNED=1)
  # The instrumented code sets off GCC's flow warnings inside the standard library.
  add_compile_options(-Wno-error)
endif()
if(LOOPSCOPE_RACES)
  add_compile_options(-fsanitize=thread -Wno-error)
  add_link_options(-fsanitize=thread)
endif()
if(LOOPSCOPE_FUZZ)
  add_subdirectory(tests/fuzz)
  return()
endif()

add_subdirectory(core)
add_subdirectory(library)
if(LOOPSCOPE_WINDOW)
  add_subdirectory(ui)
endif()
if(LOOPSCOPE_PROGRAMS)
  add_subdirectory(app)
  add_subdirectory(packaging)
endif()
if(LOOPSCOPE_PYTHON)
  add_subdirectory(python)
endif()

if(LOOPSCOPE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
