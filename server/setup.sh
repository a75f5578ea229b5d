# shellcheck shell=bash
# What the `run` scripts share. Source it from the top of the checkout.

# install_packages LIST... installs those Debian packages in the lists that are missing.
install_packages() {
    local package missing=() as_root=()
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian: install the equivalents of the packages in $*." >&2
        return
    fi
    local installed
    # shellcheck disable=SC2016 # these are dpkg-query's variables
    installed=$(dpkg-query --show --showformat='${db:Status-Status} ${Package}\n')
    while read -r package; do
        grep -qxF "installed $package" <<<"$installed" || missing+=("$package")
    done < <(sed 's/#.*//' "$@" | xargs -n 1)
    ((${#missing[@]})) || return 0

    echo "Installing ${missing[*]}" >&2
    if ((EUID)); then
        if ! command -v sudo >/dev/null; then
            echo "That needs root. Ask for: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive
        apt-get -qq -o DPkg::Lock::Timeout=300 -o Dpkg::Use-Pty=0)
    "${apt[@]}" update || echo "Going on with the package lists as they are." >&2
    "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >/dev/null
}

# build NAME [CMAKE_OPTION...] builds in .build/NAME: everything, or only $TARGETS.
build() {
    local folder=.build/$1
    shift
    cmake -S . -B "$folder" -G Ninja --log-level=WARNING "$@" >/dev/null
    # shellcheck disable=SC2086 # a list of words
    ninja -C "$folder" --quiet ${TARGETS:-}
}
