# A host that keeps nvcore's source in its own tree, and whose parts still call find_package.
cmake_minimum_required(VERSION 3.20)
project(host LANGUAGES CXX)
enable_testing()

add_subdirectory(../../.. nvcore)
add_subdirectory(../../../examples/cpp example)
