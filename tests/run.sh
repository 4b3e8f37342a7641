#!/usr/bin/env bash
# Installs what the tests need, lints, and runs the tests. The last line counts them.
# With --cluster it also runs the whole formatter, the slow tests, and those on a private Slurm and Docker, which need root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source tests/packages.sh

filter=(--filter 'TestCategory!=Cluster&TestCategory!=Slow')

# The build runs the analysers and style rules, so the quick run leaves the formatter only the layout.
format=(whitespace --folder --include src tests examples)
case ${1:-} in
    --cluster) filter=() format=(Pdes.Mpi.sln --no-restore) ;;
    '') ;;
    *) echo "usage: tests/run.sh [--cluster]" >&2 && exit 2 ;;
esac

install_tools() {
    install_mpis
    install_missing shellcheck=shellcheck git=git tshark=tshark g++=g++ /usr/lib/python3/dist-packages/pandas=python3-pandas
    if [[ ${1:-} == --cluster ]] && ((EUID == 0)); then
        install_missing slurmctld=slurmctld slurmd=slurmd sbatch=slurm-client munged=munge dockerd=docker.io \
            debootstrap=debootstrap ip=iproute2 '/usr/lib/*/libpmix.so=libpmix-dev'

        # With the client that the test uses, and none of the user's own plugins.
        PATH=/usr/bin:$PATH DOCKER_CONFIG=/nonexistent docker/compose.sh version >/dev/null 2>&1 ||
            install_missing docker-compose=docker-compose
        tests/cluster/base-image.sh >/dev/null
    elif [[ ${1:-} == --cluster ]]; then
        echo "Not root, so the Slurm, Docker and full-disk tests are skipped."
    fi
}

# The build needs none of the tools, so it goes on meanwhile.
echo "== Install, build and lint"
(
    dotnet build Pdes.Mpi.sln --configuration Release --verbosity quiet --disable-build-servers
    dotnet format "${format[@]}" --verify-no-changes
    ./run-cluster.sh --build-only
) &
building=$!
install_tools "$@"
wait "$building"
find . -name artifacts -prune -o \( -name '*.sh' -o -name '*.sbatch' -o -path ./.ci/run \) -print0 | xargs -0 shellcheck --external-sources

echo "== Tests"
results=artifacts/test-results
rm -rf "$results"
status=0

# One project at a time: the tests start ranks of their own.
dotnet test Pdes.Mpi.sln --configuration Release --no-build -maxcpucount:1 "${filter[@]}" --logger trx --results-directory "$results" || status=$?

count() {
    grep -ho "<Counters .*" "$results"/*.trx | grep -o " $1=\"[0-9]*\"" | tr -dc '0-9\n' | awk '{ sum += $1 } END { print sum + 0 }'
}
echo "$(count passed) passed, $(count failed) failed"
exit "$status"
