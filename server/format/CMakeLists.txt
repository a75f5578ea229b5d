pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET libpng libtiff-4>=4.5 zlib)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(server_format STATIC ${sources})
target_link_libraries(server_format PUBLIC server_base PkgConfig::JANSSON PkgConfig::CODECS)
