find_package(GTest REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources} fuzz/targets.cpp)
unite_by_folder(test_support ${support_sources})
# The benchmarks have a main of their own.
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_options(test_support PRIVATE -O1)
target_link_libraries(test_support PUBLIC loopscope_tools GTest::gmock)
target_compile_definitions(test_support PUBLIC
  LOOPSCOPE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" LOOPSCOPE_BINARY_DIR="${PROJECT_BINARY_DIR}"
  LOOPSCOPE_PYTHON="${Python_EXECUTABLE}"
  LOOPSCOPE_HAS_TRAINER=$<BOOL:${LOOPSCOPE_TRAINER}> LOOPSCOPE_HAS_WINDOW=$<BOOL:${LOOPSCOPE_WINDOW}>)

# clang-tidy needs a compile command for the fuzzer's entry points.
add_library(fuzz_main OBJECT EXCLUDE_FROM_ALL fuzz/main.cpp)
target_link_libraries(fuzz_main PRIVATE test_support)

function(add_test_program name folder)
  cmake_parse_arguments(test "" "" "LIBRARIES;PROPERTIES" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${name} ${sources})
  unite_by_folder(${name} ${sources})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_compile_options(${name} PRIVATE -O1)
  target_link_libraries(${name} PRIVATE test_support ${test_LIBRARIES})
  # The limits only end a hang, and leave room for a slow and busy machine.
  gtest_discover_tests(${name} TEST_PREFIX ${folder}. NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST
                       DISCOVERY_TIMEOUT 600 PROPERTIES TIMEOUT 1800 ${test_PROPERTIES})
endfunction()

add_test_program(core-tests core LIBRARIES hwy::hwy rapidcheck)
add_test_program(cli-tests cli LIBRARIES nlohmann_json::nlohmann_json)
add_test_program(library-tests library LIBRARIES Loopscope::Trajectory)
add_test_program(project-tests project)
add_dependencies(cli-tests loopscope-cli)
add_dependencies(library-tests loopscope-cli)
add_dependencies(project-tests loopscope-cli loopscope_trajectory)

if(LOOPSCOPE_PYTHON)
  file(GLOB python_tests CONFIGURE_DEPENDS python/test_*.py)
  foreach(file ${python_tests})
    cmake_path(GET file STEM name)
    add_test(NAME python.${name} COMMAND ${Python_EXECUTABLE} -B -m pytest -q ${file})
    set_tests_properties(python.${name} PROPERTIES TIMEOUT 1800 ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
  endforeach()
endif()

if(LOOPSCOPE_TRAINER)
  # Training takes every core, so it would only slow the other tests down.
  add_test_program(train-tests train LIBRARIES loopscope_torch PROPERTIES RUN_SERIAL ON)
  add_dependencies(train-tests loopscope-cli loopscope-train)
endif()

if(NOT LOOPSCOPE_WINDOW)
  return()
endif()

find_package(Qt6 REQUIRED COMPONENTS Test)
# One window at a time, since keys go to the active one. The cost starts these tests first, so that
# the others run beside them and no core waits at the end.
add_test_program(ui-tests ui LIBRARIES loopscope_ui Qt6::Test PROPERTIES RESOURCE_LOCK display COST 100)
add_dependencies(ui-tests loopscope)
add_dependencies(project-tests loopscope)
if(LOOPSCOPE_TRAINER)
  add_dependencies(ui-tests loopscope-train)
endif()

find_package(benchmark REQUIRED)
file(GLOB benchmark_sources CONFIGURE_DEPENDS benchmarks/*.cpp)
add_executable(loopscope-benchmarks ${benchmark_sources})
unite_by_folder(loopscope-benchmarks ${benchmark_sources})
target_link_libraries(loopscope-benchmarks PRIVATE test_support loopscope_ui Qt6::Test benchmark::benchmark
                      hwy::hwy PclParts::PclParts)
