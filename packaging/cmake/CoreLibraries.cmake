# The libraries that core/ uses.
find_package(BZip2 REQUIRED)
find_package(Ceres REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(embree 3 REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(TBB REQUIRED)
pkg_check_modules(CorePackages REQUIRED IMPORTED_TARGET fftw3f liblz4 liblzf libxxhash libzstd
                  sqlite3 tomlplusplus zlib)

# Debian's OpenCV has a CMake package only in libopencv-dev, which would bring in all its modules.
find_path(OpenCv_INCLUDE_DIR opencv2/features2d.hpp PATH_SUFFIXES opencv4 REQUIRED)
find_library(OpenCv_core opencv_core REQUIRED)
find_library(OpenCv_features2d opencv_features2d REQUIRED)

# oneDNN's package file asks for OpenCL's headers, which its CPU engine does not need.
find_library(OneDnn dnnl REQUIRED)
