#!/usr/bin/env bash
#SBATCH --job-name=teletraffic-shard
#SBATCH --output=logs/shard-%a.log
#SBATCH --ntasks=1
#
# One task of the array, run in the folder that slurm-submit prepared.
# Arguments: the program, the number of shards, and options of `simulate`.
set -euo pipefail

exec "$1" simulate input "${@:3}" \
    --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "$SLURM_ARRAY_TASK_ID/$2" \
    --output "shards/$SLURM_ARRAY_TASK_ID.json"
