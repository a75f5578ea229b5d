add_library(fuzz_targets OBJECT targets.c)
target_link_libraries(fuzz_targets PUBLIC server_http)

add_executable(test_fuzz_inputs replay.c)
target_link_libraries(test_fuzz_inputs PRIVATE fuzz_targets unit_support)
add_test(NAME test_fuzz_inputs COMMAND test_fuzz_inputs)
set_tests_properties(test_fuzz_inputs PROPERTIES LABELS unit)

# Only clang can link it: see ./run.
add_executable(fuzz EXCLUDE_FROM_ALL fuzz.c)
target_link_libraries(fuzz PRIVATE fuzz_targets)
target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
