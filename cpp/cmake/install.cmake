# The library, its headers and the files behind find_package(nvcore). A wheel holds them too.
include(CMakePackageConfigHelpers)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/nvcoreConfigVersion.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(TARGETS nvcore EXPORT nvcoreTargets ARCHIVE DESTINATION lib)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/cpp/include/ DESTINATION include)
install(EXPORT nvcoreTargets NAMESPACE nvcore:: DESTINATION lib/cmake/nvcore)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/nvcoreConfig.cmake
              ${PROJECT_BINARY_DIR}/nvcoreConfigVersion.cmake DESTINATION lib/cmake/nvcore)
