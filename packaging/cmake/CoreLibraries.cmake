# The libraries that core/ uses. The first part is all that the Detector needs.
find_path(Date_INCLUDE_DIR date/date.h REQUIRED)
find_package(Ceres REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenMP COMPONENTS CXX)
find_package(TBB REQUIRED)
pkg_check_modules(AlgorithmPackages REQUIRED IMPORTED_TARGET fftw3f libxxhash tomlplusplus zlib)

# Debian's OpenCV has a CMake package only in libopencv-dev, which would bring in all its modules.
find_path(OpenCv_INCLUDE_DIR opencv2/features2d.hpp PATH_SUFFIXES opencv4 REQUIRED)
find_library(OpenCv_core opencv_core REQUIRED)
find_library(OpenCv_features2d opencv_features2d REQUIRED)

# oneDNN's package file asks for OpenCL's headers, which its CPU engine does not need.
find_library(OneDnn dnnl REQUIRED)

if(NOT LOOPSCOPE_PROGRAMS)
  # Debian's PCL package depends on VTK and Qt, so the Detector can do without it.
  find_package(PclParts)
  return()
endif()

find_package(BZip2 REQUIRED)
find_package(PclParts REQUIRED)
find_package(PNG REQUIRED)
pkg_check_modules(ReaderPackages REQUIRED IMPORTED_TARGET liblz4 liblzf libzstd sqlite3 yaml-cpp geographiclib)

# Embree's package file accepts only its own major version.
find_package(embree 4 QUIET)
if(NOT embree_FOUND)
  find_package(embree 3 REQUIRED)
endif()
