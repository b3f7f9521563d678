#!/usr/bin/env bash
# Puts the reports of N shards together. Exits as `byzcount synth` does: 0 if one found a table,
# 1 if no algorithm exists, 2 if one was refused, and 3 if the search is undecided.
#
#   collect.sh FOLDER N
set -euo pipefail
shopt -s nullglob
if [ $# -ne 2 ] || ! [[ $2 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 FOLDER N" >&2
    exit 2
fi
folder=$1 count=$2

tables=("$folder"/table-*.json)
if [ ${#tables[@]} -gt 0 ]; then
    printf 'found: %s\n' "${tables[@]}"
    exit 0
fi

open=() instances=()
for ((index = 0; index < count; index++)); do
    report=$folder/report-$index.json
    if grep -qs '"error":' "$report"; then
        cat "$folder/log-$index.txt" >&2
        exit 2
    elif grep -qs "\"shard\": \"$index/$count\"" "$report" && grep -qE '"end": "(shard_)?refuted"' "$report"; then
        instances+=("$(grep -E '"(nodes|states|faults|class|required_[a-z_]*)":' "$report" | tr -d '\n')")
    else
        open+=("$index")
    fi
done
if [ ${#open[@]} -gt 0 ]; then
    echo "undecided: these shards did not finish: ${open[*]}"
    exit 3
fi
if [ "$(printf '%s\n' "${instances[@]}" | sort -u | wc -l)" -ne 1 ]; then
    echo "the reports in $folder are for different instances" >&2
    exit 2
fi
echo "no algorithm exists: all $count shards are refuted"
exit 1
