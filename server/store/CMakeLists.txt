pkg_check_modules(LIBPQ REQUIRED IMPORTED_TARGET libpq)

file(GLOB sources CONFIGURE_DEPENDS *.c)
file(GLOB migrations CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/migrations/*.sql")
add_library(server_store STATIC ${sources})
embed(server_store migration_files ${migrations})
target_link_libraries(server_store PUBLIC server_base PRIVATE PkgConfig::LIBPQ)
