# shellcheck shell=bash
# Stands between the user and the launcher, for run-cluster.sh.

readonly end_of_errors='-- the launcher has ended --'

# Passes on standard error, but for Open MPI's banners that only repeat an exit code which the program has explained.
# Its own --quiet would hide its real troubles too, and is gone from version 5.
drop_needless_banners() {
    local LC_ALL=C line banner='' rule='^-{70,}$' needless='Primary job +terminated normally|Exit code: +[123][^0-9]'
    trap '' INT TERM HUP QUIT
    while IFS= read -r line && [[ $line != *"$end_of_errors" ]]; do
        if [[ -n $banner && $line =~ $rule ]]; then
            [[ $banner =~ $needless ]] || printf '%s%s\n' "$banner" "$line"
            banner=''
        elif [[ -n $banner || $line =~ $rule ]] && [[ $line != '[rank '* ]]; then
            banner+=$line$'\n'
        elif [[ $line != *': Forwarding signal '*' to job' ]]; then
            printf '%s\n' "$line"
        fi
    done
    printf '%s%s' "$banner" "${line%"$end_of_errors"}"
}

# The first signal asks the ranks to stop, and a later one ends them. One key press may arrive twice.
pass_on_stop() {
    if [[ -z $asked_at ]]; then
        asked_at=$SECONDS
    elif ((SECONDS - asked_at > 1)); then
        is_forced=true
        kill -TERM "$child" 2>/dev/null || true
    fi
}

# A launcher that has no ranks yet drops the signal, so it is repeated.
ask_ranks_to_stop() {
    local tenths
    for ((tenths = 0; ; tenths++)); do
        kill -0 "$child" 2>/dev/null && ! $is_forced || return 0
        if ((tenths % 50 == 0)); then kill -USR1 "$child" 2>/dev/null || true; fi
        sleep 0.1 || true
    done
}

pause_ranks() {
    kill -TSTP "$child" 2>/dev/null || true
    kill -STOP $$
    kill -CONT "$child" 2>/dev/null || true
}

# On SIGINT or SIGTERM, Open MPI's launcher kills its ranks within a second, which may be too soon for a checkpoint.
# MPICH's writes into the result. So both are kept from those signals, and sent SIGUSR1, which they
# only pass on.
# usage: supervise LAUNCHER ARGUMENTS...
supervise() {
    local child='' filter asked_at='' is_forced=false status=0 tether=()

    # If this script is killed, the launcher must not live on.
    if setpriv --pdeathsig TERM true 2>/dev/null; then tether=(setpriv --pdeathsig TERM); fi
    exec 9> >(drop_needless_banners >&2)
    filter=$!
    trap pass_on_stop INT TERM HUP QUIT USR1
    trap pause_ranks TSTP

    # A process group of its own, which the terminal's keys do not reach.
    set -m
    "${tether[@]}" "$@" 2>&9 9>&- &
    child=$!
    set +m

    # A signal ends a wait before the launcher has ended.
    while kill -0 "$child" 2>/dev/null; do
        if [[ -n $asked_at ]]; then ask_ranks_to_stop; fi
        wait "$child" 2>/dev/null || true
    done
    wait "$child" 2>/dev/null || status=$?
    echo "$end_of_errors" >&9
    wait "$filter" 2>/dev/null || true

    # Once MPICH's launcher has passed on any signal, it may take the ranks' codes for 0.
    if [[ -n $asked_at ]] && ((status == 0)); then status=3; fi

    # 141 is SIGPIPE: the reader of the output has left.
    if ((status > 3 && status != 141)); then
        echo "error: a rank was lost or did not start: $1 ended with code $status." >&2
    fi
    return "$status"
}
