#!/bin/sh
# One night of a migration: convert the export, record what Ordergroove has imported, and offer
# what is new. nightly.md describes the job folder.
#
# Usage: nightly.sh JOB_FOLDER
# Exit codes: 0 done, 2 could not run, 3 a guard tripped, 4 waiting for Ordergroove's results.
set -eu
umask 077
cd "${1:?usage: nightly.sh JOB_FOLDER}"
mkdir -p out offers returned

# Exit code 1 means rejected customers or differences, which are part of an ordinary night.
allowing_findings() {
    "$@" || { status=$?; [ "$status" -eq 1 ] || exit "$status"; }
}

wait_for() {
    echo "Nothing was offered: $1." >&2
    exit 4
}

allowing_findings regroove convert --mapping job.toml --quiet

# Until an offer's fate is known, its subscriptions would look new and be offered again.
for offer in offers/*.ndjson; do
    [ -e "$offer" ] || continue
    results=returned/$(basename "$offer" .ndjson)
    for result in "$results.success.ndjson" "$results.errors.ndjson"; do
        [ -f "$result" ] || wait_for "$offer is still open, as there is no $result"
    done
    regroove diff "$offer" "$results.success.ndjson" --errors "$results.errors.ndjson" --json --quiet |
        grep -q '"counts":{[^}]*"gone":0,' ||
        wait_for "$results.*.ndjson lack subscriptions of $offer; download them again"
done

# The record is made afresh each night. A line that cannot be merged ends the run.
set -- returned/*.ndjson
[ -e "$1" ] || set -- /dev/null
regroove merge "$@" --output out/imported.ndjson --quiet || exit 2

allowed=$(if [ -f allowed.txt ]; then tr -s '[:space:]' , <allowed.txt; fi)
allowing_findings regroove diff out/imported.ndjson out/migration.ndjson \
    --allow-customer "$allowed" --output out/offer.ndjson >out/changes.txt

if [ -s out/offer.ndjson ]; then
    number=0
    while number=$((number + 1)); name=$(printf %04d "$number"); do
        [ -e "offers/$name.ndjson" ] || [ -e "returned/$name.success.ndjson" ] || break
    done
    mv out/offer.ndjson "offers/$name.ndjson"
    echo "Ready to import: $PWD/offers/$name.ndjson"
fi
rm -f out/offer.ndjson

# An allowance is for one night: a later change of the same customer needs a new look.
rm -f allowed.txt
