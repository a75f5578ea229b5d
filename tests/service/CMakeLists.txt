# Debian's Python packages belong to its own interpreter.
find_program(DRUMLIN_PYTHON python3 HINTS /usr/bin REQUIRED)

# pytest.ini explains the marks.
if(DRUMLIN_SANITIZE MATCHES "thread")
    set(selection "concurrent")
elseif(DRUMLIN_SANITIZE)
    set(selection "not release_only")
endif()
add_test(NAME service
         COMMAND "${DRUMLIN_PYTHON}" -m pytest -n 3 --dist loadfile -m "${selection}"
         WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
set_tests_properties(service PROPERTIES LABELS service TIMEOUT 900
                     ENVIRONMENT "DRUMLIN_BUILD=${PROJECT_BINARY_DIR}")
