include(base/embed.cmake)

add_subdirectory(base)
add_subdirectory(format)
add_subdirectory(store)
add_subdirectory(world)
add_subdirectory(web)
add_subdirectory(http)
add_subdirectory(cli)
