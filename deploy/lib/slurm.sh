# shellcheck shell=bash
# What the batch scripts share.

# Runs the program on the job's tasks. When Slurm warns that time is nearly up, the ranks are told to stop, and the
# job is requeued. Slurm sets no limit on such requeues, so a round that has added nothing to the folder is the last.
# usage: run_until_warned FOLDER ARGUMENTS...
run_until_warned() {
    local program=${PDES_PROGRAM:-$PDES_ROOT/artifacts/app/Pdes.Mpi.exe} folder=$1 before step='' status warned=false
    shift
    trap 'warned=true; kill -USR1 "$step" 2>/dev/null || true' USR1
    before=$(saved_work "$program" "$folder")
    srun --mpi="${PDES_SRUN_MPI:-pmi2}" "$program" "$@" --out "$folder" &
    step=$!

    # A signal ends a wait before the step has ended.
    while kill -0 "$step" 2>/dev/null; do wait "$step" || true; done
    status=0
    wait "$step" || status=$?
    if ((status != 3)) || ! $warned; then return "$status"; fi

    if [[ $(saved_work "$program" "$folder") == "$before" ]]; then
        echo "error: this round saved no new work, so job $SLURM_JOB_ID is not requeued." \
            "Submit it with a longer --time." >&2
        return 1
    fi
    echo "Stopped at the warning; requeueing job $SLURM_JOB_ID." >&2
    scontrol requeue "$SLURM_JOB_ID"
    return "$status"
}

saved_work() { "$1" progress "$2" || true; }
