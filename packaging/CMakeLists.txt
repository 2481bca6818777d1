# Three components, each a Debian package: programs, library (in library/), and trainer, which alone needs LibTorch.
include(GNUInstallDirs)
set(data ${CMAKE_INSTALL_DATADIR})

# The installed program writes its own man page and completion.
function(install_program name component)
  install(TARGETS ${name} COMPONENT ${component})
  set(made ${CMAKE_CURRENT_BINARY_DIR}/${name})
  install(CODE "
    execute_process(COMMAND \"$<TARGET_FILE:${name}>\" --print-man-page COMMAND gzip -9n
                    OUTPUT_FILE \"${made}.1.gz\" COMMAND_ERROR_IS_FATAL ANY)
    execute_process(COMMAND \"$<TARGET_FILE:${name}>\" --print-completion
                    OUTPUT_FILE \"${made}.bash\" COMMAND_ERROR_IS_FATAL ANY)" COMPONENT ${component})
  install(FILES ${made}.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT ${component})
  install(FILES ${made}.bash DESTINATION ${data}/bash-completion/completions RENAME ${name} COMPONENT ${component})
endfunction()

install_program(loopscope-cli programs)
if(LOOPSCOPE_WINDOW)
  install_program(loopscope programs)
endif()
if(LOOPSCOPE_TRAINER)
  install_program(loopscope-train trainer)
endif()

install(FILES loopscope.desktop DESTINATION ${data}/applications COMPONENT programs)
install(FILES loopscope-mime.xml DESTINATION ${data}/mime/packages RENAME loopscope.xml COMPONENT programs)
install(FILES ../resources/icons/loopscope.svg DESTINATION ${data}/icons/hicolor/scalable/apps COMPONENT programs)
# Laid out as in the source, so that the manual's links hold.
set(manual ${data}/doc/loopscope)
install(FILES ../README.md ../CONTRIBUTING.md DESTINATION ${manual} COMPONENT programs)
install(DIRECTORY ../docs ../samples DESTINATION ${manual} COMPONENT programs)
install(DIRECTORY ../resources/lessons DESTINATION ${manual}/resources COMPONENT programs)
install(DIRECTORY cluster DESTINATION ${manual}/packaging USE_SOURCE_PERMISSIONS COMPONENT programs)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_PACKAGE_CONTACT "The Loopscope developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "workbench for LiDAR place recognition")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

set(CPACK_DEBIAN_PROGRAMS_PACKAGE_NAME loopscope)
set(CPACK_DEBIAN_PROGRAMS_DESCRIPTION "The window and the command line.")
# These are loaded at run time, so no library names them.
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_DEPENDS "qt6-qpa-plugins, fonts-inter")
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_RECOMMENDS "libgl1-mesa-dri, python3-numpy, shared-mime-info")
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_SUGGESTS loopscope-train)

set(CPACK_DEBIAN_TRAINER_PACKAGE_NAME loopscope-train)
set(CPACK_DEBIAN_TRAINER_DESCRIPTION "The trainer of DiSCO's network.")
set(CPACK_DEBIAN_TRAINER_PACKAGE_DEPENDS "loopscope (= ${PROJECT_VERSION})")

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libloopscope-dev)
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The Detector library, with its header and CMake package.")
include(CPack)
