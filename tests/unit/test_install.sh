#!/bin/bash
# Installs the library in a temporary prefix, then builds and runs the example as a user would.
# Usage: test_install.sh BUILD_DIR COMPILER [FLAG...]
set -euo pipefail
build=$1
shift
prefix=$(mktemp -d)
trap 'rm -rf "$prefix"' EXIT

cmake --install "$build" --prefix "$prefix" --component library
PKG_CONFIG_PATH=$(find "$prefix" -name pkgconfig)
export PKG_CONFIG_PATH
flags=$(pkg-config --cflags --libs drumlin)
read -ra flags <<<"$flags"
"$@" -std=c11 -Wall -Wextra -Wpedantic -Werror "$(dirname "$0")/../../lib/example/bake_block.c" \
    "${flags[@]}" -o "$prefix/bake_block"

# The block has 33 rows of 33, and passes through the example's three points.
"$prefix/bake_block" | awk '
    NF == 33 { rows++ }
    (NR == 1 && $1 == 5) || (NR == 9 && $33 == 12) || (NR == 17 && $17 == 30) { met++ }
    END { print rows " rows, " met " points met"; exit !(rows == 33 && met == 3) }'
