#!/usr/bin/env bash
# Runs one shard of a search, and leaves its options, report, log and any table in FOLDER.
# It becomes `byzcount synth`, which so gets every signal and gives the exit code. BYZCOUNT names
# the binary.
#
#   shard.sh FOLDER I N SYNTH-OPTIONS...
set -euo pipefail
folder=$1 index=$2 count=$3
shift 3
printf '%s\n' "$@" >"$folder/options-$index.txt"
exec "${BYZCOUNT:-byzcount}" synth "$@" --shard "$index/$count" --json \
    --out "$folder/table-$index.json" >"$folder/report-$index.json" 2>"$folder/log-$index.txt"
