#!/usr/bin/env bash
# Prints the path of a Debian root file system with MPICH and SSH, made once from the machine's own package mirror.
# The private Docker of the tests can pull no image and reach no mirror.
set -euo pipefail
cache=${XDG_CACHE_HOME:-$HOME/.cache}/pdes-mpi
if [[ ! -f $cache/base.tar ]]; then
    # shellcheck source=/dev/null
    release=$(source /etc/os-release && echo "$VERSION_CODENAME")
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --format '$(REPO_URI) $(RELEASE)' | awk -v release="$release" '$2 == release && !found++ { print $1 }')
    mkdir -p "$cache"
    tree=$(mktemp -d "$cache/base.XXXXXX")
    trap 'rm -rf --one-file-system "$tree"' EXIT
    unshare --mount /usr/sbin/debootstrap --variant=minbase --include=mpich,openssh-server,openssh-client "$release" "$tree" "$mirror" >/dev/null
    tar -C "$tree" --exclude=./var/cache/apt/archives -cf "$cache/base.tar.partial" .
    mv "$cache/base.tar.partial" "$cache/base.tar"
fi
echo "$cache/base.tar"
