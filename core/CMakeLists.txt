# The core is six static libraries along its layers. docs/architecture.md draws them.

# The libraries differ only in how far they are optimised, so most can share one precompiled header.
function(set_core_options target)
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(${target} PUBLIC Eigen3::Eigen fmt::fmt)
  # The code also goes into the Detector's shared library, which keeps only the functions that it calls.
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE
    -fno-semantic-interposition -ffunction-sections -fno-math-errno)
endfunction()

file(CONFIGURE OUTPUT empty.cpp CONTENT "")
add_library(loopscope_headers OBJECT ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
set_core_options(loopscope_headers)
set(common_headers <algorithm> <filesystem> <functional> <map> <memory> <mutex> <optional> <random> <variant>
  <Eigen/Geometry> <fmt/format.h>)
target_precompile_headers(loopscope_headers PRIVATE ${common_headers})

# FOLDERS are taken without their subfolders, and TREES with them. Code that only directs the work
# is optimised less, which shortens the build.
function(add_core_library target)
  cmake_parse_arguments(given "" "OPTIMISE" "FOLDERS;TREES" ${ARGN})
  set(sources)
  foreach(folder ${given_FOLDERS})
    file(GLOB found CONFIGURE_DEPENDS ${folder}/*.cpp)
    list(APPEND sources ${found})
  endforeach()
  foreach(tree ${given_TREES})
    file(GLOB_RECURSE found CONFIGURE_DEPENDS ${tree}/*.cpp)
    list(APPEND sources ${found})
  endforeach()
  add_library(${target} STATIC ${sources})
  unite_by_folder(${target} ${sources})
  set_core_options(${target})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:${given_OPTIMISE}>)
  # A header that was precompiled at -O2 silently turns off GCC's loop vectorisation at -O3. Since
  # version 13, GCC refuses such a header at -O1.
  if(given_OPTIMISE STREQUAL -O3)
    target_precompile_headers(${target} PRIVATE ${common_headers})
  elseif(NOT given_OPTIMISE STREQUAL -O1 OR CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_precompile_headers(${target} REUSE_FROM loopscope_headers)
  endif()
endfunction()

add_core_library(loopscope_algorithms OPTIMISE -O3 TREES base geometry imaging preprocess site registration methods evaluation)
target_include_directories(loopscope_algorithms SYSTEM PRIVATE ${OpenCv_INCLUDE_DIR})
target_link_libraries(loopscope_algorithms PRIVATE hwy::hwy nlohmann_json::nlohmann_json
  PkgConfig::AlgorithmPackages TBB::tbb ${OpenCv_features2d} ${OpenCv_core} ${OneDnn} ${OpenMP_CXX_LIBRARIES})

# DiSCO's weights are compiled in, so the programs need no file beside them.
set(towns_weights ${PROJECT_SOURCE_DIR}/resources/models/disco-towns.safetensors)
set(varied_weights ${PROJECT_SOURCE_DIR}/resources/models/disco-varied.safetensors)
set(shipped_weights ${towns_weights} ${varied_weights})
configure_file(methods/disco/shipped_weights.cpp.in shipped_weights.cpp @ONLY)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/shipped_weights.cpp PROPERTIES
  OBJECT_DEPENDS "${shipped_weights}")
target_sources(loopscope_algorithms PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/shipped_weights.cpp)

# So is the Python that runs users' own methods.
set(python_sources API python/loopscope/method.py WORKER python/loopscope/_worker.py
                   TEMPLATE samples/methods/template.py)
while(python_sources)
  list(POP_FRONT python_sources name file)
  file(READ ${PROJECT_SOURCE_DIR}/${file} ${name}_SOURCE)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${file})
endwhile()
configure_file(methods/python/sources.cpp.in python_sources.cpp @ONLY)
target_sources(loopscope_algorithms PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/python_sources.cpp)

# PCL's templates are slow to compile, so they stay out of their folder's unit. GCC 12 takes a dead
# vector branch of Eigen::umeyama, inlined from PCL, for an overrun.
set_source_files_properties(registration/pcl_icp.cpp PROPERTIES
  COMPILE_OPTIONS -Wno-array-bounds SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_DEFINITIONS LOOPSCOPE_HAS_PCL=$<BOOL:${PclParts_FOUND}>)
if(PclParts_FOUND)
  target_link_libraries(loopscope_algorithms PRIVATE PclParts::PclParts)
endif()

add_core_library(loopscope_pipeline OPTIMISE -O2 FOLDERS config pipeline mapping/odometry mapping/consistency detector)
target_link_libraries(loopscope_pipeline PUBLIC loopscope_algorithms PRIVATE PkgConfig::AlgorithmPackages)

add_core_library(loopscope_graph OPTIMISE -O2 FOLDERS mapping/graph)
target_link_libraries(loopscope_graph PUBLIC loopscope_pipeline PRIVATE Ceres::ceres)

if(NOT LOOPSCOPE_PROGRAMS)
  return()
endif()

add_core_library(loopscope_io OPTIMISE -O2 TREES io simulation)
target_compile_definitions(loopscope_io PRIVATE LOOPSCOPE_EMBREE_VERSION=${embree_VERSION_MAJOR})
target_link_libraries(loopscope_io PUBLIC loopscope_algorithms
  PRIVATE BZip2::BZip2 embree PkgConfig::AlgorithmPackages PkgConfig::ReaderPackages PNG::PNG)

# The samples' scenes are compiled in too.
set(sample_scene ${PROJECT_SOURCE_DIR}/samples/town.toml)
set(office_scene ${PROJECT_SOURCE_DIR}/samples/office.toml)
file(READ ${sample_scene} SAMPLE_SCENE_TEXT)
file(READ ${office_scene} OFFICE_SCENE_TEXT)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sample_scene} ${office_scene})
configure_file(simulation/sample_scene.cpp.in sample_scene.cpp @ONLY)
target_sources(loopscope_io PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/sample_scene.cpp)

add_core_library(loopscope_study OPTIMISE -O2 FOLDERS pipeline/store mapping reference study project)
target_link_libraries(loopscope_study PUBLIC loopscope_io loopscope_graph PRIVATE PkgConfig::AlgorithmPackages)

# The disk cache's keys hold a hash of the core, so that no build reads what another one computed.
file(GLOB_RECURSE stamped CONFIGURE_DEPENDS *.cpp *.h)
add_custom_command(OUTPUT core_stamp.cpp DEPENDS ${stamped} ${shipped_weights}
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DOUT=core_stamp.cpp
          -P ${PROJECT_SOURCE_DIR}/packaging/cmake/CoreStamp.cmake)
add_library(loopscope_stamp OBJECT core_stamp.cpp)
target_sources(loopscope_study PRIVATE $<TARGET_OBJECTS:loopscope_stamp>)

add_core_library(loopscope_tools OPTIMISE -O1 TREES check diagnosis compare tuning training lab export report)
target_link_libraries(loopscope_tools PUBLIC loopscope_study
  PRIVATE nlohmann_json::nlohmann_json PkgConfig::AlgorithmPackages)
