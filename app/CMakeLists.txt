find_package(nlohmann_json REQUIRED)

# These programs only parse arguments and print results, so they gain nothing from slower optimisation.
add_compile_options(-O1)

add_library(loopscope_options STATIC manual.cpp options.cpp)
unite_by_folder(loopscope_options ${CMAKE_CURRENT_SOURCE_DIR}/manual.cpp ${CMAKE_CURRENT_SOURCE_DIR}/options.cpp)
target_link_libraries(loopscope_options PUBLIC loopscope_tools)
target_compile_definitions(loopscope_options PUBLIC LOOPSCOPE_VERSION="${PROJECT_VERSION}")

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(loopscope-cli ${cli_sources})
unite_by_folder(loopscope-cli ${cli_sources})
target_link_libraries(loopscope-cli PRIVATE loopscope_options nlohmann_json::nlohmann_json)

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
