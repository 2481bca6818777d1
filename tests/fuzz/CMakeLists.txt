# Only the parsers are built, so that clang need not compile the methods and their libraries.
file(GLOB_RECURSE parser_sources CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/core/base/*.cpp ${PROJECT_SOURCE_DIR}/core/io/*.cpp)
list(FILTER parser_sources EXCLUDE REGEX "/core/io/guesses/")
add_executable(loopscope-fuzz main.cpp targets.cpp ${parser_sources}
  ../../core/geometry/cloud.cpp ../../core/geometry/deskew.cpp
  ../../core/geometry/noisy_track.cpp ../../core/geometry/pose.cpp ../../core/geometry/valid_points.cpp
  ../../core/imaging/tensor_file.cpp ../../core/methods/external/match_list.cpp
  ../support/bag_messages.cpp ../support/bag_writer.cpp ../support/scan_writer.cpp)
unite_by_folder(loopscope-fuzz ${parser_sources})
target_include_directories(loopscope-fuzz PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(loopscope-fuzz PRIVATE -fsanitize=fuzzer)
target_link_options(loopscope-fuzz PRIVATE -fsanitize=fuzzer)
target_precompile_headers(loopscope-fuzz PRIVATE <filesystem> <functional> <map> <Eigen/Geometry> <fmt/format.h>)
target_link_libraries(loopscope-fuzz PRIVATE BZip2::BZip2 Eigen3::Eigen fmt::fmt
  nlohmann_json::nlohmann_json PkgConfig::AlgorithmPackages PkgConfig::ReaderPackages PNG::PNG TBB::tbb)
