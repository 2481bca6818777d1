find_package(nlohmann_json REQUIRED)

add_library(loopscope_options STATIC manual.cpp options.cpp)
target_link_libraries(loopscope_options PUBLIC loopscope_core)
target_compile_definitions(loopscope_options PUBLIC LOOPSCOPE_VERSION="${PROJECT_VERSION}")

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(loopscope-cli ${cli_sources})
unite_by_folder(loopscope-cli ${cli_sources})
target_link_libraries(loopscope-cli PRIVATE loopscope_options nlohmann_json::nlohmann_json)
target_precompile_headers(loopscope-cli PRIVATE <Eigen/Geometry> <fmt/format.h> <nlohmann/json.hpp>)

add_executable(loopscope window_main.cpp)
target_link_libraries(loopscope PRIVATE loopscope_options loopscope_ui)

# LibTorch loads Qt 5, so nothing else may link it.
find_package(TorchParts REQUIRED)
file(GLOB torch_sources CONFIGURE_DEPENDS train/*.cpp)
add_library(loopscope_torch STATIC ${torch_sources})
target_link_libraries(loopscope_torch PUBLIC loopscope_core PRIVATE TorchParts::TorchParts)
target_compile_options(loopscope_torch PRIVATE -O1)
target_precompile_headers(loopscope_torch PRIVATE <Eigen/Geometry> <torch/types.h>)

add_executable(loopscope-train train_main.cpp)
target_link_libraries(loopscope-train PRIVATE loopscope_options loopscope_torch)
