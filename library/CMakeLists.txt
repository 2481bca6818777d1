include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# Only the Detector is exported, so the core and its libraries stay free to change.
add_library(loopscope_detector_code OBJECT detector.cpp results.cpp)
unite_by_folder(loopscope_detector_code ${CMAKE_CURRENT_SOURCE_DIR}/detector.cpp ${CMAKE_CURRENT_SOURCE_DIR}/results.cpp)
set_target_properties(loopscope_detector_code PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(loopscope_detector_code PUBLIC include)
target_compile_definitions(loopscope_detector_code PRIVATE LOOPSCOPE_VERSION="${PROJECT_VERSION}")
target_link_libraries(loopscope_detector_code PUBLIC loopscope_pipeline)

function(add_installed_library target name file)
  add_library(${target} SHARED ${ARGN})
  add_library(Loopscope::${name} ALIAS ${target})
  target_link_options(${target} PRIVATE
    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map LINKER:--gc-sections
    LINKER:--as-needed LINKER:--no-undefined)
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_features(${target} INTERFACE cxx_std_17)
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME ${file} EXPORT_NAME ${name} VERSION ${PROJECT_VERSION} SOVERSION 1 INSTALL_RPATH $ORIGIN)
  install(TARGETS ${target} EXPORT Loopscope LIBRARY COMPONENT library)
endfunction()

add_installed_library(loopscope_detector Detector loopscope)
target_link_libraries(loopscope_detector PRIVATE loopscope_detector_code)

# Only those who ask for the corrected trajectory load Ceres.
add_installed_library(loopscope_trajectory Trajectory loopscope-trajectory trajectory.cpp)
target_link_libraries(loopscope_trajectory PUBLIC loopscope_detector PRIVATE loopscope_graph)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Loopscope)
write_basic_package_version_file(LoopscopeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(DIRECTORY include/ TYPE INCLUDE COMPONENT library)
install(EXPORT Loopscope NAMESPACE Loopscope:: FILE LoopscopeTargets.cmake
        DESTINATION ${package_folder} COMPONENT library)
install(FILES LoopscopeConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/LoopscopeConfigVersion.cmake
        DESTINATION ${package_folder} COMPONENT library)
install(DIRECTORY example DESTINATION ${CMAKE_INSTALL_DATADIR}/loopscope COMPONENT library)

# The tests build the example against an installed copy. This gives clang-tidy its compile command.
add_library(detector_example OBJECT EXCLUDE_FROM_ALL example/find_loops.cpp)
target_link_libraries(detector_example PRIVATE Loopscope::Detector)
