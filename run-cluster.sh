#!/usr/bin/env bash
# Builds the simulator if needed and runs it: over MPI where MPICH is installed, on threads where it is not.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
app=$root/artifacts/app
program=$app/Pdes.Mpi.exe

usage() {
    cat <<'EOF'
usage: ./run-cluster.sh [-n RANKS] [--hostfile FILE] [--build-only] [COMMAND ...]

  -n RANKS         number of ranks; by default one a core, or one a slot of the hostfile
  --hostfile FILE  hosts to run on; see hostfiles/
  --build-only     only build artifacts/app/Pdes.Mpi.exe

The rest goes to the program, whose commands './run-cluster.sh run --help' describes.
With no command it runs the default ATM scenario.
EOF
}

refuse() {
    echo "error: $1" >&2
    exit 2
}

is_stale() {
    [[ ! -x $program || ! -f $app/.built ]] ||
        [[ -n $(find "$root/src" "$root/examples" "$root"/Directory.*.props -newer "$app/.built" -print -quit) ]]
}

build() {
    command -v dotnet >/dev/null || refuse "the .NET 10 SDK is needed to build: https://dotnet.microsoft.com/download"
    echo "Building artifacts/app/Pdes.Mpi.exe ..." >&2
    local log
    if ! log=$(dotnet publish "$root/src/Pdes.Mpi" --configuration Release --output "$app" --use-current-runtime \
        --self-contained -p:PublishReadyToRun=true --verbosity quiet --disable-build-servers 2>&1); then
        echo "$log" >&2
        exit 1
    fi
    touch "$app/.built"
}

# With both MPIs installed, plain mpiexec may be Open MPI's.
find_launcher() {
    local name
    for name in mpiexec.mpich mpiexec.hydra mpiexec; do
        if command -v "$name" >/dev/null && [[ $("$name" --version 2>/dev/null) == *HYDRA* ]]; then
            echo "$name"
            return
        fi
    done
}

ranks='' hostfile='' build_only=false
while (($# > 0)); do
    case $1 in
        -n | -np)
            [[ ${2:-} =~ ^[1-9][0-9]*$ ]] || refuse "$1 needs a whole number of ranks above 0"
            ranks=$2
            shift 2
            ;;
        --hostfile)
            [[ -f ${2:-} ]] || refuse "--hostfile needs a file, and there is none at '${2:-}'"
            hostfile=$2
            shift 2
            ;;
        --build-only)
            build_only=true
            shift
            ;;
        -h | --help)
            usage
            exit 0
            ;;
        *) break ;;
    esac
done

if is_stale; then build; fi
if $build_only; then exit 0; fi

# Asking for threads is asking for no launcher.
for word in "$@"; do
    if [[ $word == --threads || $word == --threads=* ]]; then
        [[ -z $ranks$hostfile ]] || refuse "--threads cannot go with -n or --hostfile"
        exec "$program" "$@"
    fi
done

launcher=$(find_launcher)
if [[ -z $launcher ]]; then
    [[ -z $hostfile ]] || refuse "a hostfile needs MPI. Install it with: sudo apt install mpich"
    echo "MPICH is not installed, so the ranks are threads. To use MPI: sudo apt install mpich" >&2
    if [[ -n $ranks && ${1:-} != examples ]]; then set -- "$@" --threads "$ranks"; fi
    exec "$program" "$@"
fi

if [[ -z $ranks$hostfile ]]; then ranks=$(getconf _NPROCESSORS_ONLN); fi
exec "$launcher" ${hostfile:+-f "$hostfile"} ${ranks:+-n "$ranks"} "$program" "$@"
