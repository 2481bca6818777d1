# Debian's PCLConfig.cmake brings in Qt 5, which cannot share a process with Qt 6. The single
# libraries link no Qt, so they are found by name and offered as PclParts::PclParts.
include(FindPackageHandleStandardArgs)

file(GLOB pcl_folders /usr/include/pcl-* /usr/local/include/pcl-*)
find_path(PclParts_INCLUDE_DIR pcl/point_cloud.h HINTS ${pcl_folders})

set(pcl_variables)
set(pcl_libraries)
foreach(part registration filters search kdtree common)
  find_library(PclParts_${part} pcl_${part})
  list(APPEND pcl_variables PclParts_${part})
  list(APPEND pcl_libraries ${PclParts_${part}})
endforeach()
find_package_handle_standard_args(PclParts REQUIRED_VARS PclParts_INCLUDE_DIR ${pcl_variables})

if(PclParts_FOUND AND NOT TARGET PclParts::PclParts)
  add_library(PclParts::PclParts INTERFACE IMPORTED)
  target_include_directories(PclParts::PclParts INTERFACE ${PclParts_INCLUDE_DIR})
  target_link_libraries(PclParts::PclParts INTERFACE ${pcl_libraries})
endif()
