#!/usr/bin/env bash
# One shard for each task of a Slurm array, which must count from 0 in steps of 1. The first task
# to find a table cancels the others. When the array has ended, run collect.sh FOLDER N.
#
#   sbatch --array=0-63 scripts/cluster/slurm.sbatch FOLDER SYNTH-OPTIONS...
#
#SBATCH --job-name=byzcount
#SBATCH --cpus-per-task=2
#SBATCH --mem=2G
#SBATCH --time=04:00:00
set -euo pipefail
folder=$1
shift
index=${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array=0-LAST}
mkdir -p -- "$folder"

# Slurm runs a copy of this file from its own folder, so shard.sh is not beside it.
status=0
"${BYZCOUNT:-byzcount}" synth "$@" --shard "$index/$SLURM_ARRAY_TASK_COUNT" \
    --jobs "${SLURM_CPUS_PER_TASK:-1}" --json --out "$folder/table-$index.json" \
    >"$folder/report-$index.json" 2>"$folder/log-$index.txt" || status=$?
case $status in
    0) scancel "$SLURM_ARRAY_JOB_ID" ;;
    1 | 3) ;;
    *) exit "$status" ;;
esac
