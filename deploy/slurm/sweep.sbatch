#!/usr/bin/env bash
# A sweep of any length. Two minutes before its time is up it saves its points, finished or not, and requeues itself.
# usage: sbatch [SLURM OPTIONS] deploy/slurm/sweep.sbatch FOLDER SCENARIO --vary KEY=A,B,C [OPTIONS]
# Submit it from the checkout, or set PDES_ROOT. For an MPI built for PMIx, set PDES_SRUN_MPI=pmix.
#SBATCH --job-name=pdes-sweep
#SBATCH --ntasks=8
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
PDES_ROOT=${PDES_ROOT:-$SLURM_SUBMIT_DIR}
# shellcheck source=deploy/lib/slurm.sh
source "$PDES_ROOT/deploy/lib/slurm.sh"

folder=${1:?give a folder for the results, then the scenario and its options}
shift
run_until_warned "$folder" sweep "$@"
