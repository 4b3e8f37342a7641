#!/usr/bin/env bash
# Runs models with exact answers many times in every way, and prints how often an interval that is trusted misses.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
dotnet build tests/Pdes.Coverage --configuration Release --verbosity quiet --disable-build-servers >&2
exec dotnet artifacts/bin/Pdes.Coverage/release/Pdes.Coverage.dll "$@"
