#!/usr/bin/env bash
# Builds the simulator if needed and runs it: over MPI where that is installed, on threads where it is not.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
app=$root/artifacts/app
program=$app/Pdes.Mpi.exe
# shellcheck source=deploy/lib/hosts.sh
source "$root/deploy/lib/hosts.sh"
# shellcheck source=deploy/lib/launchers.sh
source "$root/deploy/lib/launchers.sh"
# shellcheck source=deploy/lib/supervise.sh
source "$root/deploy/lib/supervise.sh"

usage() {
    cat <<'EOF'
usage: ./run-cluster.sh [-n RANKS] [--hostfile FILE [--copy]] [--mpi NAME] [--build-only] [COMMAND ...]

  -n RANKS         number of ranks; by default one for each core that it may use, or one a slot of the hostfile
  --hostfile FILE  hosts to run on, the first being rank 0's; see hostfiles/
  --copy           copy the program to those hosts first, so they need no .NET and no shared disk
  --mpi NAME       mpich or openmpi; by default the first that is installed and works
  --build-only     only build artifacts/app/Pdes.Mpi.exe

The rest goes to the program. With no command it runs the default ATM scenario.
EOF
    if [[ -x $program ]]; then echo && "$program" --help; fi
}

refuse() {
    echo "error: $1" >&2
    exit 2
}

is_stale() {
    [[ -x $program && -f $app/.built ]] || return 0
    [[ -d $root/src && -n $(find "$root/src" "$root/examples" "$root"/Directory.*.props -newer "$app/.built" -print -quit) ]]
}

ranks='' hostfile='' mpi='' copy=false build_only=false
while (($# > 0)); do
    case $1 in
        -n | -np) [[ ${2:-} =~ ^[1-9][0-9]*$ ]] || refuse "$1 needs a whole number of ranks above 0"; ranks=$2; shift ;;
        --hostfile) [[ -f ${2:-} ]] || refuse "--hostfile needs a file, and there is none at '${2:-}'"; hostfile=$2; shift ;;
        --mpi) [[ ${2:-} =~ ^(mpich|openmpi)$ ]] || refuse "--mpi needs mpich or openmpi"; mpi=$2; shift ;;
        --copy) copy=true ;;
        --build-only) build_only=true ;;
        -h | --help) usage; exit 0 ;;
        *) break ;;
    esac
    shift
done
if [[ -n $hostfile ]]; then read_hostfile "$hostfile"; elif $copy; then refuse "--copy needs --hostfile"; fi

if is_stale; then
    echo "Building artifacts/app/Pdes.Mpi.exe ..." >&2
    "$root/deploy/publish.sh" >/dev/null
fi
if $build_only; then exit 0; fi

# These need no ranks, and asking for threads is asking for no launcher.
if [[ ${1:-} == examples || ${1:-} == report ]]; then exec "$program" "$@"; fi
for word in "$@"; do
    if [[ $word =~ ^(--mpi|--hostfile|--copy)(=|$) ]]; then
        refuse "${BASH_REMATCH[1]} goes before the command, with a space before any value"
    fi
    if [[ $word == --threads || $word == --threads=* ]]; then
        [[ -z $ranks$hostfile$mpi ]] || refuse "--threads cannot go with -n, --hostfile or --mpi"
        exec "$program" "$@"
    fi
done

find_launcher "$program" "$root/artifacts/launchers"
if [[ -z $launcher ]]; then
    lack='MPI is not installed' package=mpich
    if ((broken > 0)); then lack='No installed MPI works' package=openmpi-bin; fi
    [[ -z $hostfile ]] || refuse "$lack, and a hostfile needs one. To get one: sudo apt install $package"
    echo "$lack, so the ranks are threads. To use MPI: sudo apt install $package" >&2
    exec "$program" "$@" ${ranks:+--threads "$ranks"}
fi

set_options "$mpi"
command=("$program")
if [[ -n $hostfile ]]; then
    # Both launchers take HOST:SLOTS lists, so one hostfile serves either.
    list='' all=0
    for index in "${!hosts[@]}"; do list+=${list:+,}${hosts[index]}:${slots[index]} all=$((all + slots[index])); done
    if [[ $mpi == openmpi ]]; then options+=(--host "$list"); else options+=(-hosts "$list"); fi
    ranks=${ranks:-$all}
fi
if $copy; then
    place=.cache/pdes-mpi/$(cat "$app"/Pdes.*.dll | cksum | cut -d ' ' -f 1)
    copy_to_hosts "$app" "$place"

    # The home folder may differ from host to host, and the present folder may exist on this one alone.
    # shellcheck disable=SC2016
    command=(-wdir / sh -c 'cd "$1" 2>/dev/null; place=$2; shift 2; exec ~/"$place"/Pdes.Mpi.exe "$@"' sh "$PWD" "$place")
fi
ranks=${ranks:-$("$program" cores)}
supervise "$launcher" "${options[@]}" -n "$ranks" "${command[@]}" "$@"
