#!/usr/bin/env bash
# Puts the results of N shards together. Exits as `byzcount synth` does: 0 if a table in FOLDER is
# verified for the instance that was asked, 1 if no algorithm exists, 2 if the input is at fault,
# and 3 if the search is undecided. The shards have recorded the instance; with SYNTH-OPTIONS it
# has to be that one. BYZCOUNT names the binary.
#
#   collect.sh FOLDER N [SYNTH-OPTIONS...]
set -euo pipefail
shopt -s nullglob
refuse() {
    echo "$1" >&2
    exit "${2:-2}"
}
if [ $# -lt 2 ] || ! [[ $2 =~ ^[1-9][0-9]*$ ]]; then
    refuse "usage: $0 FOLDER N [SYNTH-OPTIONS...]"
fi
folder=$1 count=$2 byzcount=${BYZCOUNT:-byzcount}
shift 2
[ -d "$folder" ] || refuse "$folder is not a folder"

# Of the options on standard input, those that say what is asked, in one spelling and order.
instance() {
    tr '=[:blank:]' '\n' | awk '
        BEGIN { value["--faults"] = 1; value["--class"] = "general" }
        NF { if (flag) value[flag] = $0
             flag = /^--(nodes|states|faults|time|fault-free-time|class)$/ ? $0 : "" }
        END { for (flag in value) print flag "=" value[flag] }' | LC_ALL=C sort | paste -sd ' ' -
}

# The value of a key in a shard's report.
reported() {
    sed -n "s/^ *\"$2\": \"\{0,1\}\([^\",]*\).*/\1/p" "$folder/report-$1.json" 2>/dev/null || true
}

asked=() open=() failed=
[ $# -eq 0 ] || asked+=("$(printf '%s\n' "$@" | instance)")
for ((index = 0; index < count; index++)); do
    [ ! -s "$folder/options-$index.txt" ] || asked+=("$(instance <"$folder/options-$index.txt")")
    command=$(reported $index command)
    [ -z "$command" ] || asked+=("$(instance <<<"$command")")
    grep -qs '"error":' "$folder/report-$index.json" && failed=$index
    # Under --minimise, a report with a table can also say "refuted", of a faster one.
    case $(reported $index shard),$(reported $index result),$(reported $index end) in
        "$index/$count,undecided,shard_refuted" | "$index/$count,impossible,refuted") ;;
        *) open+=("$index") ;;
    esac
done
distinct() { printf '%s\n' "$@" | sort -u; }
if [ ${#asked[@]} -gt 0 ] && [ "$(distinct "${asked[@]}" | wc -l)" -gt 1 ]; then
    refuse "the results in $folder are for different instances:"$'\n'"$(distinct "${asked[@]}")"
fi

found='' rejected=''
for table in "$folder"/table-*.json; do
    [ ${#asked[@]} -gt 0 ] || refuse "nothing in $folder says what was asked: add the SYNTH-OPTIONS"
    command -v "$byzcount" >/dev/null || refuse "cannot verify $table: set BYZCOUNT to the binary" 4
    read -ra options <<<"${asked[0]}"
    if "$byzcount" synth "${options[@]}" --check="$table" >&2; then
        echo "found: $table"
        found=yes
    else
        rejected=$table
    fi
done
[ -z "$found" ] || exit 0
[ -z "$rejected" ] || refuse "no table in $folder solves the instance, ${asked[0]}"

if [ -n "$failed" ]; then
    cat "$folder/log-$failed.txt" >&2 || true
    refuse "shard $failed ended with an error"
fi
if [ ${#open[@]} -gt 0 ]; then
    echo "undecided: these shards did not finish: ${open[*]}"
    exit 3
fi
echo "no algorithm exists: all $count shards are refuted"
exit 1
