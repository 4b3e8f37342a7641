# shellcheck shell=bash
# Shared by the test and benchmark scripts.

# Takes COMMAND=PACKAGE pairs, and installs the Debian package of each command that is missing.
install_missing() {
    local pair missing=() as_root=()
    for pair in "$@"; do
        command -v "${pair%=*}" >/dev/null || missing+=("${pair#*=}")
    done
    ((${#missing[@]} > 0)) || return 0

    if ! command -v apt-get >/dev/null; then
        echo "error: install these first: ${missing[*]}" >&2
        exit 2
    fi
    echo "== Installing ${missing[*]}"
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${missing[@]}" >/dev/null
}
