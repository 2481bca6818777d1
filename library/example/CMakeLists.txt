cmake_minimum_required(VERSION 3.18)
project(FindLoops LANGUAGES CXX)

find_package(Loopscope REQUIRED)
add_executable(find-loops find_loops.cpp)
target_link_libraries(find-loops PRIVATE Loopscope::Detector)
