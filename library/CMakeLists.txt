include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# Only the Detector is exported, so the core and its libraries stay free to change.
add_library(loopscope_detector SHARED detector.cpp)
add_library(Loopscope::Detector ALIAS loopscope_detector)
target_link_libraries(loopscope_detector PRIVATE loopscope_pipeline)
target_link_options(loopscope_detector PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map LINKER:--gc-sections
  LINKER:--as-needed LINKER:--no-undefined)
target_include_directories(loopscope_detector PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(loopscope_detector INTERFACE cxx_std_17)
set_target_properties(loopscope_detector PROPERTIES
  OUTPUT_NAME loopscope EXPORT_NAME Detector VERSION ${PROJECT_VERSION} SOVERSION 1)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Loopscope)
write_basic_package_version_file(LoopscopeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS loopscope_detector EXPORT Loopscope LIBRARY COMPONENT library)
install(DIRECTORY include/ TYPE INCLUDE COMPONENT library)
install(EXPORT Loopscope NAMESPACE Loopscope:: FILE LoopscopeTargets.cmake
        DESTINATION ${package_folder} COMPONENT library)
install(FILES LoopscopeConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/LoopscopeConfigVersion.cmake
        DESTINATION ${package_folder} COMPONENT library)
install(DIRECTORY example DESTINATION ${CMAKE_INSTALL_DATADIR}/loopscope COMPONENT library)

# The tests build the example against an installed copy. This gives clang-tidy its compile command.
add_library(detector_example OBJECT EXCLUDE_FROM_ALL example/find_loops.cpp)
target_link_libraries(detector_example PRIVATE Loopscope::Detector)
