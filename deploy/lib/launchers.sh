# shellcheck shell=bash
# Chooses an MPI launcher that works, for run-cluster.sh.

# Prints mpich, openmpi or nothing. A launcher is known by what it says it is, as plain mpiexec may be either.
kind_of() {
    case $1 in
        *HYDRA* | *Intel*) echo mpich ;;
        *Open*) echo openmpi ;;
    esac
}

# Sets 'options' to what a kind of launcher needs. Open MPI's are those that versions 4 and 5 share.
set_options() {
    options=()
    [[ $1 == openmpi ]] || return 0
    options=(--oversubscribe --bind-to none --allow-run-as-root)

    # Unlike MPICH's launcher, it gives other hosts only the variables that it is told to.
    if [[ -n ${PDES_MPI_LIBRARY:-} ]]; then options+=(-x PDES_MPI_LIBRARY); fi
}

# Tries a launcher on two ranks, and prints why if it fails. A success is remembered until the launcher changes.
# usage: try_launcher NAME VERSION PROGRAM MEMORY_FOLDER
try_launcher() {
    local name=$1 version=$2 program=$3 setting proof errors options limit=() status=0
    setting="$HOSTNAME $(command -v "$name") $version ${PDES_MPI_LIBRARY:-} ${LD_LIBRARY_PATH:-}"
    proof=$4/$(cksum <<<"$setting" | tr ' ' -)
    [[ ! -f $proof ]] || return 0

    set_options "$(kind_of "$version")"
    if command -v timeout >/dev/null; then limit=(timeout --kill-after 5 60); fi
    errors=$("${limit[@]}" "$name" "${options[@]}" -n 2 "$program" doctor 2>&1 >/dev/null </dev/null) || status=$?
    if ((status == 0)); then
        { mkdir -p "$4" && touch "$proof"; } 2>/dev/null || true
        return 0
    fi

    ((status != 124)) || errors='It gave no answer in a minute.'
    grep -m 1 '[[:alpha:]]' <<<"${errors#*] error: }" || echo "It ended with code $status."
    return 1
}

# Sets 'launcher' and 'mpi' to the first that works, or to the kind that 'mpi' asks for.
# 'broken' counts those passed over.
# usage: find_launcher PROGRAM MEMORY_FOLDER
find_launcher() {
    local name version kind cause tried=()
    launcher='' broken=0
    for name in mpiexec.mpich mpiexec.hydra mpiexec mpiexec.openmpi; do
        command -v "$name" >/dev/null || continue
        version=$("$name" --version 2>/dev/null </dev/null) || true
        kind=$(kind_of "$version")
        [[ -n $kind && $kind == "${mpi:-$kind}" && ${tried[*]:-} != *"<$version>"* ]] || continue
        tried+=("<$version>")
        if [[ -n $mpi ]] || cause=$(try_launcher "$name" "$version" "$@"); then
            # shellcheck disable=SC2034
            launcher=$name mpi=$kind
            return
        fi
        echo "Passing over $name, which cannot start two ranks: $cause" >&2
        broken=$((broken + 1))
    done
    [[ -z $mpi ]] || refuse "--mpi $mpi: its mpiexec is not installed"
}
