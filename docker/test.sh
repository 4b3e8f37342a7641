#!/usr/bin/env bash
# Starts a head and NODES nodes (3 by default), checks runs across them against sequential ones, and takes it all down again.
# usage: docker/test.sh [NODES]
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
nodes=${1:-3}
((nodes >= 2)) || { echo "error: the test needs at least 2 nodes" >&2 && exit 2; }
./compose.sh version >/dev/null
../run-cluster.sh --build-only

compose() { ./compose.sh --project-name "pdes-test-$$" "$@"; }
trap 'compose down --volumes --timeout 1 >/dev/null 2>&1' EXIT
compose build --quiet
compose up --detach --scale node="$nodes"
head=$(compose ps -q head)
mapfile -t node_ids < <(compose ps -q node)

on_head() { docker exec "$head" timeout 120 "$@"; }
digest() { grep -o '"digest": "[0-9a-f]*"'; }
alone() { on_head run-cluster.sh run "$@" --json --threads 1 --protocol sequential | digest; }

# The nodes share no disk and no memory with the head, so they get a copy of the program, and talk over TCP.
across() { on_head env UCX_TLS=tcp,self run-cluster.sh --hostfile hosts --copy "$@"; }

wait_for() {
    local tries
    for ((tries = 0; tries < 300; tries++)); do
        if on_head sh -c "$1" 2>/dev/null; then return; fi
        sleep 0.2
    done
    echo "error: gave up waiting for: $1" >&2
    exit 1
}

expect() {
    [[ -n $2 && $2 == "$3" ]] || { echo "FAILED: $1: expected $2, but got $3" >&2 && exit 1; }
    echo "passed: $1"
}

wait_for "entry.sh hosts >hosts && test \$(wc -l <hosts) = $((nodes + 1))"
expect "atm-8 over TCP" "$(alone atm-8)" "$(across run atm-8 --json | digest)"

# With two ranks a node, parcels pass through each node's shared memory, and are gathered for the way between nodes.
two_a_node() { on_head sed -i 's/$/:2/' hosts; }
figure() { grep -om 1 "\"$1\": [0-9]*" <<<"$2" | tr -dc 0-9; }
two_a_node
result=$(across run phold-small --set end=3 --protocol window --no-rebalance --json)
expect "phold-small over TCP" "$(alone phold-small --set end=3)" "$(digest <<<"$result")"
between=$(figure host_messages "$result")
most=$(($(figure windows "$result") * (nodes + 1) * nodes))
expect "one message a window for each pair of hosts" 1 $((between > 0 && between <= most))

long=(phold-small --set end=60)
across run "${long[@]}" --protocol window --checkpoint saved --checkpoint-every 0.1 --link-timeout 5 >/dev/null 2>&1 &
wait_for 'test -f saved/checkpoint.msgpack'
docker kill "${node_ids[0]}" >/dev/null
if wait $!; then echo "FAILED: the run did not notice the lost node" >&2 && exit 1; fi
wait_for "entry.sh hosts >hosts && test \$(wc -l <hosts) = $nodes"
two_a_node
expect "resume after a lost node" "$(alone "${long[@]}")" "$(across resume saved --protocol time-warp --json | digest)"

log=$(mktemp)
across run phold-small --set end=1e9 --protocol window --checkpoint cut --checkpoint-every 0.3 --link-timeout 3 >"$log" 2>&1 &
wait_for 'test -f cut/checkpoint.msgpack'
docker network disconnect "pdes-test-$$_cluster" "${node_ids[1]}"
status=0 && wait $! || status=$?
if ((status == 0 || status == 124)); then echo "FAILED: the run did not end by itself: $(cat "$log")" >&2 && exit 1; fi
expect "cut link" "heard nothing from rank" "$(grep -om 1 'heard nothing from rank' "$log" || cat "$log")"
rm "$log"
