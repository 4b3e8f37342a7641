#!/usr/bin/env bash
# shellcheck source=tests/cluster/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# Slurm's resolver fails where loopback is the only interface.
ip link add near type veth peer name far
ip address add 192.0.2.1/24 dev near
ip link set near up
ip link set far up

mount_cgroups
cd "$scratch"
chmod 755 .
mkdir state spool
head -c 1024 /dev/urandom >munge.key
chmod 600 munge.key
munged --force --key-file="$PWD/munge.key" --socket="$PWD/munge.socket" --pid-file="$PWD/munge.pid" --log-file="$PWD/munge.log" --seed-file="$PWD/munge.seed"

export SLURM_CONF=$PWD/slurm.conf
cat >"$SLURM_CONF" <<EOF
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$PWD/munge.socket,cred_expire=5
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
SlurmctldLogFile=$PWD/slurmctld.log
SlurmdLogFile=$PWD/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=8
PartitionName=all Nodes=ALL Default=YES State=UP
EOF
slurmctld
slurmd
node_is_idle() { [[ $(sinfo --noheader --format=%t) == idle ]]; }
wait_for node_is_idle

expect srun "$(sequential atm-8)" "$(srun --ntasks=3 --mpi=pmi2 "$program" run atm-8 --json | digest)"
expect pmix "$(sequential atm-8)" "$(srun --ntasks=3 --mpi=pmix "$program" run atm-8 --json | digest)"
status=0
srun --ntasks=3 --mpi=none "$program" >/dev/null 2>refusal.log || status=$?
expect refusal "2 1" "$status $(grep -c 'Use srun --mpi=pmi2' refusal.log)"

# 'script' is the terminal that the commands are typed into.
printf '%q doctor >doctor.log\n%q run atm-8 --threads 2 --json >typed.json\nexit\n' "$program" "$program" |
    HISTFILE='' timeout 60 script --quiet --command 'srun --ntasks=4 --mpi=pmi2 --pty bash --norc' shell.log >/dev/null
expect "shell in a step" "1 $(sequential atm-8)" "$(grep -c 'Slurm step of 4' doctor.log) $(digest <typed.json)"

# The warning is sent by hand, as Slurm's own comes only to the minute.
export PDES_ROOT=$root
long=(atm-8 --set end=5e8)
job=$(sbatch --parsable --ntasks=3 --output=job.log "$root/deploy/slurm/run.sbatch" results "${long[@]}")
wait_for grep -q Starting results/logs/rank-2.log
scancel --batch --signal=USR1 "$job"
wait_for grep -q '"status": "stopped"' results/result.json
wait_for grep -q '"status": "completed"' results/result.json
expect "sbatch with a requeue" "Restarts=1 $(sequential "${long[@]}")" "$(scontrol show job "$job" | grep -o 'Restarts=[0-9]*') $(digest <results/result.json)"

sbatch --wait --ntasks=2 --output=sweep.log "$root/deploy/slurm/sweep.sbatch" swept atm-8 --vary buffer=20,160 >/dev/null
expect sweep "$(sequential atm-8 | cut -d '"' -f 4)" "$(grep '^160,' swept/sweep.csv | grep -o '[0-9a-f]\{16\}' | tail -n 1)"
