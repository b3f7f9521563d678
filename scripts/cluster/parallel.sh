#!/usr/bin/env bash
# Splits a search into N shards under GNU parallel, and ends all of them when one finds a table.
# Options for parallel itself go in the variable PARALLEL, such as --jobs or --sshloginfile.
# Other machines must see this folder and FOLDER under the same paths.
#
#   parallel.sh FOLDER N SYNTH-OPTIONS...
set -euo pipefail
if [ $# -lt 3 ] || ! [[ $2 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 FOLDER N SYNTH-OPTIONS..." >&2
    exit 2
fi
if ! command -v parallel >/dev/null; then
    echo "GNU parallel is not on PATH" >&2
    exit 4
fi
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p -- "$1"
folder=$(cd -- "$1" && pwd) count=$2
shift 2
if [ -n "$(ls -A "$folder")" ]; then
    echo "$folder is not empty, and old results would pass for new ones" >&2
    exit 2
fi

# Paths go in as arguments, which parallel quotes and never reads as a template. Its own way to end
# a job gives that only a moment between TERM and KILL, too little to write a report.
parallel --halt now,success=1 --termseq TERM,10000,KILL,25 --env BYZCOUNT \
    --quote bash '{1}' '{2}' '{3}' "$count" "$@" --jobs 1 \
    ::: "$here/shard.sh" ::: "$folder" ::: $(seq 0 $((count - 1))) &
runner=$!

# On TERM alone does parallel end its jobs and wait for them. A signal also cuts `wait` short.
trap 'kill -TERM "$runner" 2>/dev/null || true' HUP INT QUIT TERM USR1 USR2 ALRM XCPU
while kill -0 "$runner" 2>/dev/null; do
    wait "$runner" || true
done
exec "$here/collect.sh" "$folder" "$count" "$@"
