#!/usr/bin/env bash
# shellcheck source=tests/cluster/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# Room for one checkpoint, and not for two.
mkdir "$scratch/small"
mount -t tmpfs -o size=800k tmpfs "$scratch/small"
"$program" run phold-small --set end=5 --checkpoint "$scratch/small" >/dev/null
status=0
"$program" resume "$scratch/small" --set end=1e9 --checkpoint-every 0.05 --max-wall 0.7 >/dev/null 2>"$scratch/errors.log" || status=$?
expect "full disk" "1 1 $(sequential phold-small --set end=9)" \
    "$status $(grep -c 'Could not write a checkpoint' "$scratch/errors.log") $("$program" resume "$scratch/small" --set end=9 --json | digest)"
