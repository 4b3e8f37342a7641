#!/usr/bin/env bash
# Installs what the tests need, lints, and runs every test. The last line counts them.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source tests/packages.sh

install_missing mpiexec.mpich=mpich shellcheck=shellcheck

echo "== Lint and build"
find . -name artifacts -prune -o \( -name '*.sh' -o -path ./.ci/run \) -print0 | xargs -0 shellcheck --external-sources
dotnet build Pdes.Mpi.sln --configuration Release --verbosity quiet --disable-build-servers
dotnet format Pdes.Mpi.sln --verify-no-changes --no-restore
./run-cluster.sh --build-only

echo "== Tests"
results=artifacts/test-results
rm -rf "$results"
status=0

# One project at a time: the tests start ranks of their own.
dotnet test Pdes.Mpi.sln --configuration Release --no-build -maxcpucount:1 --logger trx --results-directory "$results" || status=$?

count() {
    grep -ho "<Counters .*" "$results"/*.trx | grep -o " $1=\"[0-9]*\"" | tr -dc '0-9\n' | awk '{ sum += $1 } END { print sum + 0 }'
}
echo "$(count passed) passed, $(count failed) failed"
exit "$status"
