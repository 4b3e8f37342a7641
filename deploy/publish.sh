#!/usr/bin/env bash
# Publishes a self-contained Pdes.Mpi.exe, which needs no .NET where it runs.
# usage: deploy/publish.sh [RUNTIME [FOLDER]]    RUNTIME is such as linux-x64 or win-x64, and by default this machine's.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

if ! command -v dotnet >/dev/null; then
    echo "error: the .NET 10 SDK is needed to build: https://dotnet.microsoft.com/download" >&2
    exit 2
fi

runtime=(--use-current-runtime)
if [[ -n ${1:-} ]]; then runtime=(--runtime "$1"); fi
folder=${2:-$root/artifacts/${1:-app}}
if ! log=$(dotnet publish "$root/src/Pdes.Mpi" --configuration Release --output "$folder" "${runtime[@]}" \
    --self-contained -p:PublishReadyToRun=true --verbosity quiet --disable-build-servers 2>&1); then
    echo "$log" >&2
    exit 1
fi
touch "$folder/.built"
echo "$folder/Pdes.Mpi.exe"
