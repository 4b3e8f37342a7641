# shellcheck shell=bash
# What the batch scripts share.

# Runs the program on the job's tasks. When Slurm warns that time is nearly up, the ranks are told to stop, and the job is requeued.
run_until_warned() {
    local program=${PDES_PROGRAM:-$PDES_ROOT/artifacts/app/Pdes.Mpi.exe} step status warned=false
    srun --mpi="${PDES_SRUN_MPI:-pmi2}" "$program" "$@" &
    step=$!
    trap 'warned=true; kill -USR1 "$step"' USR1

    # A signal ends a wait before the step has ended.
    while status=0 && { wait "$step" || status=$?; } && kill -0 "$step" 2>/dev/null; do :; done
    if ((status == 3)) && $warned; then
        echo "Stopped at the warning; requeueing job $SLURM_JOB_ID." >&2
        scontrol requeue "$SLURM_JOB_ID"
    fi
    return "$status"
}
