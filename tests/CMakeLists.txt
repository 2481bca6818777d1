find_package(GTest REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Qt6 REQUIRED COMPONENTS Test)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources} fuzz/targets.cpp)
target_link_libraries(test_support PUBLIC loopscope_core GTest::gmock)
target_compile_definitions(test_support PUBLIC
  LOOPSCOPE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" LOOPSCOPE_BINARY_DIR="${PROJECT_BINARY_DIR}")

# clang-tidy needs a compile command for the fuzzer's entry points.
add_library(fuzz_main OBJECT EXCLUDE_FROM_ALL fuzz/main.cpp)
target_link_libraries(fuzz_main PRIVATE test_support)

set(common_headers <filesystem> <Eigen/Geometry> <fmt/format.h> <gmock/gmock.h>)

function(add_test_program name folder)
  cmake_parse_arguments(test "" "" "LIBRARIES;HEADERS;PROPERTIES" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${name} ${sources})
  unite_by_folder(${name} ${sources})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_compile_options(${name} PRIVATE -O1)
  target_link_libraries(${name} PRIVATE test_support ${test_LIBRARIES})
  target_precompile_headers(${name} PRIVATE ${common_headers} ${test_HEADERS})
  gtest_discover_tests(${name} TEST_PREFIX ${folder}. NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST
                       DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 300 ${test_PROPERTIES})
endfunction()

if(LOOPSCOPE_RACES)
  add_test_program(study-tests core/study LIBRARIES rapidcheck)
  return()
endif()

add_test_program(core-tests core LIBRARIES hwy::hwy rapidcheck)
add_test_program(cli-tests cli LIBRARIES nlohmann_json::nlohmann_json HEADERS <nlohmann/json.hpp>)
add_test_program(library-tests library LIBRARIES Loopscope::Detector)
add_test_program(project-tests project)
# Training takes every core, and crawls if it must share them.
add_test_program(train-tests train LIBRARIES loopscope_torch PROPERTIES RUN_SERIAL ON)
# One window at a time, since keys go to the active one.
add_test_program(ui-tests ui LIBRARIES loopscope_ui Qt6::Test
                 HEADERS <QtWidgets> <QTest> <qcustomplot.h> PROPERTIES RESOURCE_LOCK display)
add_dependencies(cli-tests loopscope-cli)
add_dependencies(library-tests loopscope-cli)
add_dependencies(project-tests loopscope loopscope-cli)
add_dependencies(train-tests loopscope-cli loopscope-train)
add_dependencies(ui-tests loopscope loopscope-train)

find_package(benchmark REQUIRED)
file(GLOB benchmark_sources CONFIGURE_DEPENDS benchmarks/*.cpp)
add_executable(loopscope-benchmarks ${benchmark_sources})
target_link_libraries(loopscope-benchmarks PRIVATE test_support loopscope_ui Qt6::Test benchmark::benchmark
                      PclParts::PclParts)
