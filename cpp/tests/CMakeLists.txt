add_executable(nvcore_tests main.cpp samples.cpp test_batch.cpp test_inventory.cpp test_policies.cpp
               test_saved_state.cpp test_simulate.cpp test_tables.cpp)
nvcore_configure(nvcore_tests)
target_link_libraries(nvcore_tests PRIVATE nvcore)
target_include_directories(nvcore_tests PRIVATE ../src)
target_compile_definitions(nvcore_tests PRIVATE
                           NVCORE_HEADERS="${PROJECT_SOURCE_DIR}/cpp/include/nvcore")

foreach(topic batch inventory policies saved_state simulate tables)
  add_test(NAME nvcore.${topic} COMMAND nvcore_tests test_${topic}.cpp)
endforeach()

add_executable(nvcore_seeded_orders seeded_orders.cpp samples.cpp)
nvcore_configure(nvcore_seeded_orders)
target_link_libraries(nvcore_seeded_orders PRIVATE nvcore)
