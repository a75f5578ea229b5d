pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET GLOBAL openblas)

file(GLOB sources CONFIGURE_DEPENDS *.c kriging/*.c spline/*.c sample/*.c scatter/*.c fit/*.c)
add_library(libdrumlin STATIC ${sources})
set_target_properties(libdrumlin PROPERTIES OUTPUT_NAME drumlin POSITION_INDEPENDENT_CODE ON)
target_include_directories(libdrumlin PUBLIC .)
target_link_libraries(libdrumlin PRIVATE PkgConfig::OPENBLAS PUBLIC Threads::Threads m)
