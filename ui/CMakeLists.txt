find_package(Qt6 6.4 REQUIRED GLOBAL COMPONENTS Widgets OpenGL PrintSupport Svg)
find_package(QCustomPlotQt6 REQUIRED GLOBAL)
find_package(VTK 9 REQUIRED COMPONENTS CommonCore CommonDataModel RenderingCore RenderingOpenGL2)
find_package(GIF 5 REQUIRED)
pkg_check_modules(ImGui REQUIRED IMPORTED_TARGET imgui stb)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
add_library(loopscope_ui STATIC ${sources})
unite_by_folder(loopscope_ui ${sources})
set_target_properties(loopscope_ui PROPERTIES AUTOMOC ON)
# Drawing time is spent inside Qt and VTK, so slower optimisation gains little here.
target_compile_options(loopscope_ui PRIVATE -O1)
target_compile_definitions(loopscope_ui PUBLIC QCUSTOMPLOT_USE_LIBRARY)
target_link_libraries(loopscope_ui
  PUBLIC loopscope_tools Qt6::Widgets QCustomPlotQt6::QCustomPlotQt6
  PRIVATE Qt6::OpenGL Qt6::Svg GIF::GIF PkgConfig::ImGui ${VTK_LIBRARIES})
vtk_module_autoinit(TARGETS loopscope_ui MODULES ${VTK_LIBRARIES})
target_precompile_headers(loopscope_ui PRIVATE
  <filesystem> <Eigen/Geometry> <fmt/format.h> <QtWidgets> <qcustomplot.h>)

set(resource_folder ${PROJECT_SOURCE_DIR}/resources)
file(GLOB_RECURSE resources CONFIGURE_DEPENDS ${resource_folder}/*)
qt_add_resources(loopscope_ui resources PREFIX / BASE ${resource_folder} FILES ${resources})

file(GLOB_RECURSE manual CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*)
qt_add_resources(loopscope_ui manual PREFIX / BASE ${PROJECT_SOURCE_DIR} FILES ${manual})
