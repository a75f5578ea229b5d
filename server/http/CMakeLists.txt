pkg_check_modules(MICROHTTPD REQUIRED IMPORTED_TARGET libmicrohttpd)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(server_http STATIC ${sources})
target_compile_definitions(server_http PUBLIC DRUMLIN_VERSION="${PROJECT_VERSION}")
target_link_libraries(server_http PUBLIC server_world PkgConfig::MICROHTTPD)

embed(server_http openapi_files "${CMAKE_CURRENT_SOURCE_DIR}/openapi.json")
embed(server_http web_files ${WEB_FILES})
