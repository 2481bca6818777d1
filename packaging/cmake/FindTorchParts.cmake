# LibTorch's own package file sets compiler flags and looks for CUDA, so its parts are found by name.
find_path(TorchParts_INCLUDE_DIR torch/types.h PATH_SUFFIXES torch/csrc/api/include)
find_library(TorchParts_cpu torch_cpu)
find_library(TorchParts_c10 c10)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(TorchParts REQUIRED_VARS TorchParts_INCLUDE_DIR TorchParts_cpu TorchParts_c10)

if(TorchParts_FOUND AND NOT TARGET TorchParts::TorchParts)
  add_library(TorchParts::TorchParts INTERFACE IMPORTED)
  target_include_directories(TorchParts::TorchParts INTERFACE ${TorchParts_INCLUDE_DIR})
  target_link_libraries(TorchParts::TorchParts INTERFACE ${TorchParts_cpu} ${TorchParts_c10})
endif()
