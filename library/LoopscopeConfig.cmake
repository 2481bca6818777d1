include(${CMAKE_CURRENT_LIST_DIR}/LoopscopeTargets.cmake)

# The class's own spelling works too.
if(NOT TARGET loopscope::Detector)
  add_library(loopscope::Detector ALIAS Loopscope::Detector)
endif()
