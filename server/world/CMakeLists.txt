pkg_check_modules(SODIUM REQUIRED IMPORTED_TARGET libsodium)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(server_world STATIC ${sources})
embed(server_world demo_files "${CMAKE_CURRENT_SOURCE_DIR}/island.json")
target_link_libraries(server_world PUBLIC server_store server_format PRIVATE PkgConfig::SODIUM)
