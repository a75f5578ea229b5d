pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET GLOBAL openblas)
pkg_check_modules(LIB_XXHASH REQUIRED IMPORTED_TARGET GLOBAL libxxhash)

file(GLOB sources CONFIGURE_DEPENDS *.c kriging/*.c spline/*.c sample/*.c scatter/*.c fit/*.c)
add_library(libdrumlin STATIC ${sources})
set_target_properties(libdrumlin PROPERTIES OUTPUT_NAME drumlin POSITION_INDEPENDENT_CODE ON)
target_include_directories(libdrumlin PUBLIC .)
target_link_libraries(libdrumlin PRIVATE PkgConfig::OPENBLAS PkgConfig::LIB_XXHASH
                                 PUBLIC Threads::Threads m)
