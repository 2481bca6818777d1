find_package(nlohmann_json REQUIRED)

# These programs only parse arguments and print results, so they gain nothing from slower optimisation.
add_compile_options(-O1)

add_library(loopscope_options STATIC manual.cpp options.cpp)
unite_by_folder(loopscope_options ${CMAKE_CURRENT_SOURCE_DIR}/manual.cpp ${CMAKE_CURRENT_SOURCE_DIR}/options.cpp)
target_link_libraries(loopscope_options PUBLIC loopscope_tools)
target_compile_definitions(loopscope_options PUBLIC LOOPSCOPE_VERSION="${PROJECT_VERSION}")

# The Python package runs the same commands.
file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
list(FILTER cli_sources EXCLUDE REGEX /main.cpp$)
add_library(loopscope_commands STATIC ${cli_sources})
unite_by_folder(loopscope_commands ${cli_sources})
target_link_libraries(loopscope_commands PUBLIC loopscope_options nlohmann_json::nlohmann_json)
set_target_properties(loopscope_options loopscope_commands PROPERTIES POSITION_INDEPENDENT_CODE ON)

add_executable(loopscope-cli cli/main.cpp)
target_link_libraries(loopscope-cli PRIVATE loopscope_commands)

if(LOOPSCOPE_WINDOW)
  add_executable(loopscope window_main.cpp)
  target_link_libraries(loopscope PRIVATE loopscope_options loopscope_ui)
endif()

if(NOT LOOPSCOPE_TRAINER)
  return()
endif()

# LibTorch loads Qt 5, so nothing else may link it.
find_package(TorchParts REQUIRED)
file(GLOB torch_sources CONFIGURE_DEPENDS train/*.cpp)
add_library(loopscope_torch STATIC ${torch_sources})
target_link_libraries(loopscope_torch PUBLIC loopscope_tools PRIVATE TorchParts::TorchParts)
unite_by_folder(loopscope_torch ${torch_sources})

add_executable(loopscope-train train_main.cpp)
target_link_libraries(loopscope-train PRIVATE loopscope_options loopscope_torch)
