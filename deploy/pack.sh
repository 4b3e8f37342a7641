#!/usr/bin/env bash
# Builds the NuGet packages: the libraries, the pdes-mpi tool and the 'dotnet new pdes' template.
# usage: deploy/pack.sh [FOLDER]
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
folder=${1:-$root/artifacts/packages}
dotnet pack "$root/Pdes.Mpi.sln" --configuration Release --output "$folder" --verbosity quiet --disable-build-servers >&2
echo "$folder"
