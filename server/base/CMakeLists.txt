pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(server_base STATIC ${sources})
target_include_directories(server_base PUBLIC ..)
target_link_libraries(server_base PUBLIC libdrumlin PRIVATE PkgConfig::XXHASH)
