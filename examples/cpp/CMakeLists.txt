# With nvcore installed by pip:
#   cmake -S . -B build -Dnvcore_DIR="$(python -m nvcore --cmake-dir)" && cmake --build build
cmake_minimum_required(VERSION 3.20)
project(shop LANGUAGES CXX)

find_package(nvcore REQUIRED)
add_executable(shop shop.cpp)
target_link_libraries(shop PRIVATE nvcore::nvcore)
