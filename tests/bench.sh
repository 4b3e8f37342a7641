#!/usr/bin/env bash
# Builds the simulator and the C++ baselines, and runs them side by side. Run nothing else meanwhile.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source tests/packages.sh

install_missing mpiexec.mpich=mpich g++=g++
mkdir -p artifacts/baselines
for name in atm phold torus; do
    g++ -O3 -march=native "tests/Pdes.Benchmarks/baselines/$name.cpp" -o "artifacts/baselines/$name"
done
./run-cluster.sh --build-only
dotnet build tests/Pdes.Benchmarks --configuration Release --verbosity quiet --disable-build-servers >&2
exec dotnet artifacts/bin/Pdes.Benchmarks/release/Pdes.Benchmarks.dll "$@"
