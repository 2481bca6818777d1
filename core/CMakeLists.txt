find_package(OpenMP REQUIRED COMPONENTS CXX)

# The sample's scene and DiSCO's weights are compiled in, so the programs need no file beside them.
set(sample_scene ${PROJECT_SOURCE_DIR}/samples/town.toml)
file(READ ${sample_scene} SAMPLE_SCENE_TEXT)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sample_scene})
configure_file(simulation/sample_scene.cpp.in sample_scene.cpp @ONLY)

set(shipped_weights ${PROJECT_SOURCE_DIR}/resources/models/disco.safetensors)
configure_file(methods/disco/shipped_weights.cpp.in shipped_weights.cpp @ONLY)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/shipped_weights.cpp PROPERTIES
  OBJECT_DEPENDS ${shipped_weights})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
file(GLOB_RECURSE headers CONFIGURE_DEPENDS *.h)
add_custom_command(OUTPUT core_stamp.cpp DEPENDS ${sources} ${headers} ${shipped_weights}
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DOUT=core_stamp.cpp
          -P ${PROJECT_SOURCE_DIR}/packaging/cmake/CoreStamp.cmake)
add_library(loopscope_core STATIC ${sources} core_stamp.cpp ${CMAKE_CURRENT_BINARY_DIR}/sample_scene.cpp
            ${CMAKE_CURRENT_BINARY_DIR}/shipped_weights.cpp)
unite_by_folder(loopscope_core ${sources})
target_include_directories(loopscope_core PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(loopscope_core SYSTEM PRIVATE ${OpenCv_INCLUDE_DIR})
# It goes into the Detector's shared library too, which keeps only the functions that it calls.
set_target_properties(loopscope_core PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(loopscope_core PRIVATE -fno-semantic-interposition -ffunction-sections)
target_compile_options(loopscope_core PRIVATE -fno-math-errno $<$<CONFIG:Release>:-O3>)
target_link_libraries(loopscope_core
  PUBLIC Eigen3::Eigen fmt::fmt
  PRIVATE BZip2::BZip2 Ceres::ceres embree hwy::hwy nlohmann_json::nlohmann_json PclParts::PclParts PkgConfig::CorePackages
          PNG::PNG TBB::tbb ${OpenCv_features2d} ${OpenCv_core} ${OneDnn} ${OpenMP_CXX_LIBRARIES})
# GCC 12 takes a dead vector branch of Eigen::umeyama, inlined from PCL, for an overrun.
set_source_files_properties(registration/icp_3d.cpp PROPERTIES
  COMPILE_OPTIONS -Wno-array-bounds SKIP_PRECOMPILE_HEADERS ON)
target_precompile_headers(loopscope_core PRIVATE
  <algorithm> <filesystem> <functional> <map> <memory> <mutex> <optional> <random> <variant>
  <Eigen/Geometry> <fmt/format.h>)
