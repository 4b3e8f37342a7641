#!/usr/bin/env bash
# Runs docker/test.sh on a Docker daemon of its own, with the client of the same package.
# shellcheck source=tests/cluster/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

mount -t tmpfs tmpfs /run
mount_cgroups
export DOCKER_HOST=unix://$scratch/docker.socket DOCKER_CONFIG=$scratch/client PDES_BASE_IMAGE=pdes-base

# Debian's Compose suits Debian's daemon, which a newer plugin may find too old.
if command -v docker-compose >/dev/null; then export PDES_COMPOSE=${PDES_COMPOSE:-docker-compose}; fi
echo '{}' >"$scratch/daemon.json"
dockerd --config-file="$scratch/daemon.json" --host="$DOCKER_HOST" --data-root="$scratch/data" --exec-root="$scratch/exec" \
    --pidfile="$scratch/docker.pid" --iptables=false --ip-masq=false >"$scratch/docker.log" 2>&1 &
wait_for docker info
docker import "$("$root/tests/cluster/base-image.sh")" "$PDES_BASE_IMAGE" >/dev/null
"$root/docker/test.sh" 3
