# Builds the controller as the library @TARGET@. Written by tubempc export.
cmake_minimum_required(VERSION 3.13)
project(@TARGET@ LANGUAGES C)

get_filename_component(CTL_FOLDER ${CMAKE_CURRENT_LIST_DIR}/../.. ABSOLUTE)
set(CTL_SOURCES @SOURCES@)
list(TRANSFORM CTL_SOURCES PREPEND ${CTL_FOLDER}/)

add_library(@TARGET@ STATIC ${CTL_SOURCES})
target_include_directories(@TARGET@ PUBLIC ${CTL_FOLDER})
target_compile_features(@TARGET@ PUBLIC c_std_99)
if(NOT MSVC)
  target_link_libraries(@TARGET@ PUBLIC m)
endif()

if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
  endif()
  enable_testing()
  add_executable(ctl_self_test ${CTL_FOLDER}/test/ctl_self_test.c ${CTL_FOLDER}/test/ctl_recording.c
                               ${CTL_FOLDER}/test/ctl_main.c)
  target_link_libraries(ctl_self_test PRIVATE @TARGET@)
  add_test(NAME ctl_self_test COMMAND ctl_self_test)
endif()
