# After add_subdirectory, the target is there already.
if(NOT TARGET nvcore::nvcore)
  include(CMakeFindDependencyMacro)
  find_dependency(Threads)
  include(${CMAKE_CURRENT_LIST_DIR}/nvcoreTargets.cmake)
endif()
