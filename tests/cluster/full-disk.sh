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

# No room at all, not even for the log.
cat /dev/zero >"$scratch/small/filler" 2>/dev/null || true
for flag in --json --records; do
    status=0
    "$program" run jackson --set end=5000 --set warmup=0 --protocol sequential "$flag" --out "$scratch/small/out$flag" \
        >/dev/null 2>"$scratch/errors.log" || status=$?
    expect "no room for the log, $flag" "1 1 1" \
        "$status $(wc -l <"$scratch/errors.log") $(grep -c 'No space left' "$scratch/errors.log")"
done
