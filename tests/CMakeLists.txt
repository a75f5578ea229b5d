add_subdirectory(service)

pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB sources CONFIGURE_DEPENDS unit/support/*.c)
add_library(unit_support OBJECT ${sources})
target_include_directories(unit_support PUBLIC unit)
target_compile_definitions(unit_support PUBLIC TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/unit/data")
target_link_libraries(unit_support PUBLIC server_world PkgConfig::OPENBLAS PkgConfig::CMOCKA)
target_link_options(unit_support INTERFACE
                    LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc)

# Each unit/test_NAME.c is a program and a test. One that includes support/allocation.h can make
# allocations fail. ThreadSanitizer gets those that start threads of their own.
file(GLOB sources CONFIGURE_DEPENDS unit/test_*.c)
if(DRUMLIN_SANITIZE MATCHES "thread")
    list(FILTER sources INCLUDE REGEX "test_(team|kriging_bits|scatter_locality)\\.c$")
endif()
foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE unit_support)
    add_test(NAME ${name} COMMAND ${name})
    set_tests_properties(${name} PROPERTIES LABELS unit)
endforeach()

if(DRUMLIN_SANITIZE)
    set(sanitize -fsanitize=${DRUMLIN_SANITIZE})
endif()
add_test(NAME test_install
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/unit/test_install.sh ${CMAKE_BINARY_DIR}
                 ${CMAKE_C_COMPILER} ${sanitize})
set_tests_properties(test_install PROPERTIES LABELS unit)

add_subdirectory(fuzz)

# Programs that the benchmark and the service tests run.
file(GLOB sources CONFIGURE_DEPENDS bench/*.c tools/*.c)
foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE server_http PkgConfig::OPENBLAS)
endforeach()
