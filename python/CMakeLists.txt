# The package is importable from build/python.
if(NOT Python_EXECUTABLE AND EXISTS /usr/bin/python3)
  # The system's packages give NumPy and pytest to this one, whichever is first on the path.
  set(Python_EXECUTABLE /usr/bin/python3 CACHE FILEPATH "The Python that the package is built for")
endif()
find_package(Python 3.8 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 REQUIRED)

set(package ${CMAKE_CURRENT_BINARY_DIR}/loopscope)
file(GLOB sources CONFIGURE_DEPENDS bindings/*.cpp)
Python_add_library(loopscope_python MODULE WITH_SOABI ${sources} ../library/trajectory.cpp)
unite_by_folder(loopscope_python ${sources})
set_target_properties(loopscope_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden)
target_compile_options(loopscope_python PRIVATE -O1)
target_link_libraries(loopscope_python PRIVATE loopscope_commands loopscope_detector_code pybind11::headers)
target_link_options(loopscope_python PRIVATE LINKER:--exclude-libs,ALL LINKER:--gc-sections LINKER:--as-needed)

file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS loopscope/*.py loopscope/*.pyi loopscope/py.typed)
# The programs carry the worker in them.
list(FILTER modules EXCLUDE REGEX _worker)
foreach(module ${modules})
  configure_file(${module} ${package} COPYONLY)
endforeach()
