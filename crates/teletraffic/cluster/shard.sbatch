#!/usr/bin/env bash
#SBATCH --job-name=teletraffic-shard
#SBATCH --output=logs/shard-%a.log
#SBATCH --ntasks=1
#
# One task of an array, run in the folder that slurm-submit prepared.
# Arguments: the program, SHARDS or SHARDS:BEFORE with the number of shards in earlier arrays, and
# options of `simulate`.
set -euo pipefail

IFS=: read -r shards before <<<"$2"
shard=$((${before:-0} + SLURM_ARRAY_TASK_ID))
exec "$1" simulate input "${@:3}" \
    --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "$shard/$shards" \
    --output "shards/$shard.json"
