#!/usr/bin/env bash
# Runs Docker Compose on this folder's cluster, as 'docker compose' or else as 'docker-compose'.
# usage: docker/compose.sh ARGUMENTS...    PDES_COMPOSE names one of the two.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"

tools=('docker compose' docker-compose)
if [[ -n ${PDES_COMPOSE:-} ]]; then tools=("$PDES_COMPOSE"); fi
for tool in "${tools[@]}"; do
    read -ra words <<<"$tool"
    if "${words[@]}" version >/dev/null 2>&1 </dev/null; then exec "${words[@]}" "$@"; fi
done
echo "error: Docker Compose is needed, and ${PDES_COMPOSE:-docker compose or docker-compose} does not run here." >&2
exit 2
