# shellcheck shell=bash
# Shared by the cluster tests, which run as root in network, mount and process namespaces of their own.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
program=$root/artifacts/app/Pdes.Mpi.exe
PATH=/usr/sbin:/usr/bin:$PATH

if (($$ != 1)); then
    echo "error: run this through tests/run.sh --cluster, which gives it namespaces of its own" >&2
    exit 2
fi

# Everything that the test writes lies in memory, and goes with the namespace.
scratch=/mnt
mount -t tmpfs tmpfs "$scratch"
mount -t sysfs sysfs /sys
ip link set lo up

# The new /sys is without them, and both daemons need them.
mount_cgroups() {
    mount -t tmpfs tmpfs /sys/fs/cgroup
    if grep -q '^0::' /proc/self/cgroup && ! grep -q '^[1-9].*:devices:' /proc/self/cgroup; then
        mount -t cgroup2 cgroup2 /sys/fs/cgroup
    else
        while IFS=: read -r number controllers _; do
            folder=/sys/fs/cgroup/${controllers#name=}
            [[ $number != 0 ]] || continue
            mkdir "$folder"
            mount -t cgroup -o "${controllers/name=/none,name=}" cgroup "$folder"
        done </proc/self/cgroup
    fi
}

digest() { grep -o '"digest": "[0-9a-f]*"'; }
sequential() { "$program" run "$@" --json --threads 1 2>/dev/null | digest; }

wait_for() {
    local tries
    for ((tries = 0; tries < 600; tries++)); do
        if "$@" >/dev/null 2>&1; then return; fi
        sleep 0.1
    done
    echo "FAILED: gave up waiting for: $*" >&2
    tail -n 15 "$scratch"/*.log >&2
    exit 1
}

expect() {
    [[ -n $2 && $2 == "$3" ]] || { echo "FAILED: $1: expected $2, but got $3" >&2 && exit 1; }
    echo "passed: $1"
}
