# Most of a file's compile time goes to the templates of Eigen, Qt and the standard library. Under
# LOOPSCOPE_FOLDER_UNITS, neighbouring folders are compiled as one unit, which pays for those once. A name
# that is local to a file must therefore be unique in its unit.

# Each unit is a name and the folders that it takes. The first match counts; any other folder is a unit.
set(folder_units
  geometry "core/(geometry|imaging)"
  registration "core/(preprocess|registration|evaluation)"
  aligning_methods "core/methods(/(bvmatch|consensus|fresco|ring))?"
  submap_methods "core/methods/(triangles|map_closures)"
  python_methods "core/methods/python"
  other_methods "core/methods/.*"
  pipeline "core/(config|pipeline|detector)"
  io "core/io(/.*)?"
  study "core/(pipeline/store|study|project)"
  mapping "core/(mapping|reference)"
  graph "core/mapping/graph"
  back_end "core/mapping/.*"
  analysis "core/(check|diagnosis|compare|tuning)"
  tools "core/(training|lab|export|report)"
  session "ui/(style|widgets|session)"
  views "ui/views(/.*)?"
  panels "ui/(opening|panels.*)"
  window "ui/(help|workspaces|window)"
  algorithm_tests "tests/core/(base|geometry|imaging|preprocess|registration|evaluation|io|simulation)"
  method_tests "tests/core/methods"
  study_tests "tests/core/.*")

# A few files that are being edited are compiled alone, so that the next edit takes seconds.
execute_process(COMMAND git diff --name-only --relative HEAD -- *.cpp WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
                OUTPUT_VARIABLE edited_sources OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
string(REPLACE "\n" ";" edited_sources "${edited_sources}")
list(LENGTH edited_sources edited_count)
if(edited_count GREATER 6 OR NOT LOOPSCOPE_EDITS_APART)
  set(edited_sources)
endif()

function(unit_of folder result)
  set(table ${folder_units})
  while(table)
    list(POP_FRONT table name pattern)
    if(folder MATCHES "^${pattern}$")
      set(${result} ${name} PARENT_SCOPE)
      return()
    endif()
  endwhile()
  string(MAKE_C_IDENTIFIER ${folder} name)
  set(${result} ${name} PARENT_SCOPE)
endfunction()

function(unite_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${LOOPSCOPE_FOLDER_UNITS} UNITY_BUILD_MODE GROUP)
  foreach(source ${ARGN})
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE relative)
    # Highway includes such a file again for each instruction set.
    file(STRINGS ${source} includes_itself REGEX "HWY_TARGET_INCLUDE")
    if(includes_itself OR relative IN_LIST edited_sources)
      continue()
    endif()
    cmake_path(GET relative PARENT_PATH folder)
    unit_of(${folder} unit)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
  endforeach()
endfunction()
