# The files that the daemon serves under /web/, by their names alone.
file(GLOB files CONFIGURE_DEPENDS *.html *.css *.js *.svg)
set(WEB_FILES ${files} PARENT_SCOPE)
