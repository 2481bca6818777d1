# Under LOOPSCOPE_FOLDER_UNITS, each folder's sources are compiled as one unit, so that the libraries'
# headers are read once a folder. The lint and the sanitizers' builds would take four times as long otherwise.
function(unite_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${LOOPSCOPE_FOLDER_UNITS} UNITY_BUILD_MODE GROUP)
  foreach(source ${ARGN})
    # Highway includes such a file again for each instruction set.
    file(STRINGS ${source} includes_itself REGEX "HWY_TARGET_INCLUDE")
    if(includes_itself)
      continue()
    endif()
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER ${folder} unit)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
  endforeach()
endfunction()
