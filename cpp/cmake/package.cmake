# What find_package(nvcore) needs, from a host's own build tree or from an install. A wheel holds
# such an install.
include(CMakePackageConfigHelpers)
set(package ${PROJECT_BINARY_DIR}/package)
write_basic_package_version_file(${package}/nvcoreConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
configure_file(${CMAKE_CURRENT_LIST_DIR}/nvcoreConfig.cmake ${package} COPYONLY)

if(NOT top_level)
  set(nvcore_DIR ${package} CACHE PATH "The nvcore that add_subdirectory brought in" FORCE)
endif()

if(NVCORE_INSTALL)
  install(TARGETS nvcore EXPORT nvcoreTargets ARCHIVE DESTINATION lib)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/cpp/include/ DESTINATION include)
  install(EXPORT nvcoreTargets NAMESPACE nvcore:: DESTINATION lib/cmake/nvcore)
  install(DIRECTORY ${package}/ DESTINATION lib/cmake/nvcore)
endif()
