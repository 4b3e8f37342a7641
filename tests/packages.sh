# shellcheck shell=bash
# Shared by the test and benchmark scripts.

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

is_installed() {
    if [[ $1 == /* ]]; then compgen -G "$1"; else PATH=$PATH:/usr/sbin command -v "$1"; fi >/dev/null
}

# Takes COMMAND=PACKAGE or /PATTERN=PACKAGE pairs, and installs the Debian package of each that is missing.
install_missing() {
    local pair missing=()
    for pair in "$@"; do
        is_installed "${pair%=*}" || missing+=("${pair#*=}")
    done
    ((${#missing[@]} > 0)) || return 0

    if ! command -v apt-get >/dev/null; then
        echo "error: install these first: ${missing[*]}" >&2
        exit 2
    fi
    echo "== Installing ${missing[*]}"
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Installing Open MPI would make it the plain mpiexec, so the one from before is put back.
install_mpis() {
    install_missing mpiexec.mpich=mpich
    command -v mpiexec.openmpi >/dev/null && return
    local before
    before=$(readlink /etc/alternatives/mpirun)
    install_missing mpiexec.openmpi=openmpi-bin
    as_root update-alternatives --quiet --set mpirun "$before"
}
