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
#SBATCH --signal=B:TERM@30
set -euo pipefail
folder=$1
shift
index=${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array=0-LAST}
mkdir -p -- "$folder"

# Slurm runs a copy of this file from its own folder, so shard.sh is not beside it.
printf '%s\n' "$@" >"$folder/options-$index.txt"
"${BYZCOUNT:-byzcount}" synth "$@" --shard "$index/$SLURM_ARRAY_TASK_COUNT" \
    --jobs "${SLURM_CPUS_PER_TASK:-1}" --json --out "$folder/table-$index.json" \
    >"$folder/report-$index.json" 2>"$folder/log-$index.txt" &
search=$!

# Slurm may signal this shell alone. The search then has to hear of it, and be given time to report.
signalled=
trap 'signalled=yes; kill -TERM "$search" 2>/dev/null || true' HUP INT QUIT TERM USR1 USR2 ALRM XCPU
while kill -0 "$search" 2>/dev/null; do
    wait "$search" || true
done
status=0
wait "$search" || status=$?
case $status in
    0) [ -n "$signalled" ] || scancel "$SLURM_ARRAY_JOB_ID" ;;
    1 | 3) ;;
    *) exit "$status" ;;
esac
