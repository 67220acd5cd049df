#!/usr/bin/env bash
#SBATCH --job-name=teletraffic-merge
#SBATCH --output=logs/merge.log
#SBATCH --ntasks=1
#
# Merges the shards into result.json, which appears whole or not at all.
# Arguments: the program, and options of `merge`.
set -euo pipefail
shopt -s nullglob

shards=(shards/*.json)
if ((${#shards[@]} == 0)); then
    echo "error: no shard was written; see logs/shard-1.log" >&2
    exit 2
fi
trap 'rm -f result.json.part' EXIT
"$1" merge "${shards[@]}" --json "${@:2}" >result.json.part
mv result.json.part result.json
