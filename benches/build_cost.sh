#!/usr/bin/env bash
# Prints what a first and a second call add to a small stripped program and to its release build,
# for hopsort and for the standard sort.
#
# usage: benches/build_cost.sh [ROUNDS]
#
# A time is the least of ROUNDS builds (default 3) of the program alone, with hopsort already built.
set -euo pipefail
export LC_ALL=C

rounds=${1:-3}
if [[ $# -gt 1 || ! $rounds =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 [ROUNDS]" >&2
    exit 2
fi

crate=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export CARGO_TARGET_DIR=$scratch/target

mkdir src
cp "$crate/Cargo.lock" .
cat > Cargo.toml << TOML
[package]
name = "cost"
edition = "2024"

[dependencies]
hopsort = { path = '$crate' }

[profile.release]
strip = true

[workspace]
TOML

# Writes a program that runs the statements $1. Its data is the same whatever they are.
write_program() {
    cat > src/main.rs << RUST
#![allow(unused)]
use hopsort::{HopSliceExt, HopSortExt};
use std::hint::black_box;

struct Row { id: u64, year: u32, name: String, town: String }

fn main() {
    let mut rows: Vec<Row> = black_box(Vec::new());
    let mut strings: Vec<String> = black_box(Vec::new());
    let mut slices: Vec<&str> = black_box(Vec::new());
    let mut longs: Vec<u64> = black_box(Vec::new());
    let mut ints: Vec<u32> = black_box(Vec::new());
    let mut scores: Vec<(usize, f64)> = black_box(Vec::new());
    $1
    black_box((rows, strings, slices, longs, ints, scores));
}
RUST
}

# Sets bytes and millis for the program that runs the statements $1.
measure() {
    local round took TIMEFORMAT=%3R
    millis=
    for ((round = 0; round < rounds; round++)); do
        write_program "$1"
        took=$({ time cargo build --release --quiet 2>&3; } 3>&2 2>&1)
        took=$((10#${took/./}))
        if [[ -z $millis ]] || ((took < millis)); then millis=$took; fi
    done
    bytes=$(wc -c < target/release/cost)
}

# Prints a cell for each statement given: what it adds to those before it.
cells() {
    local statement program= last_bytes=$empty_bytes last_millis=$empty_millis
    for statement; do
        program+=$statement
        measure "$program"
        awk -v bytes=$((bytes - last_bytes)) -v millis=$((millis - last_millis)) \
            'BEGIN { printf " %.0f kB, %.1f s |", bytes / 1000, (millis > 0 ? millis : 0) / 1000 }'
        last_bytes=$bytes last_millis=$millis
    done
}

# Prints the row named $1, for the first call $2 and the second call $3. The standard calls are $4
# and $5, where they are not the same without `hop_`.
row() {
    printf '| %s |' "$1"
    cells "$2" "$3"
    cells "${4:-${2/hop_/}}" "${5:-${3/hop_/}}"
    echo
}

write_program ''
cargo build --release --quiet
measure ''
empty_bytes=$bytes empty_millis=$millis

echo '| first call; second call | hopsort, first | second | standard, first | second |'
echo '| --- | --- | --- | --- | --- |'
row 'by an integer key; by another' 'rows.hop_sort_by_key(|r| r.id);' 'rows.hop_sort_by_key(|r| r.year);'
row 'on String; on &str' 'strings.hop_sort();' 'slices.hop_sort();'
row 'on u64; on u32' 'longs.hop_sort();' 'ints.hop_sort();'
row 'by a borrowed string; by another' \
    'rows.hop_sort_by_key_ref(|r| r.name.as_str());' 'rows.hop_sort_by_key_ref(|r| r.town.as_str());' \
    'rows.sort_by(|a, b| a.name.cmp(&b.name));' 'rows.sort_by(|a, b| a.town.cmp(&b.town));'
row 'by a pair of integers; by another' \
    'rows.hop_sort_by_key(|r| (r.year, r.id));' 'rows.hop_sort_by_key(|r| (r.id, r.year));'
row 'by an unknown key; by another' \
    'rows.hop_sort_by_key(|r| (r.year as i16, r.id));' 'rows.hop_sort_by_key(|r| (r.id, r.year as i16));'
row 'rows by a comparator; by another' \
    'rows.hop_sort_by(|a, b| a.name.cmp(&b.name));' 'rows.hop_sort_by(|a, b| a.town.cmp(&b.town));'
row 'String by a comparator; &str' \
    'strings.hop_sort_by(|a, b| b.cmp(a));' 'slices.hop_sort_by(|a, b| b.cmp(a));'
row 'u64 by a comparator; u32' 'longs.hop_sort_by(|a, b| b.cmp(a));' 'ints.hop_sort_by(|a, b| b.cmp(a));'
row 'pairs by a comparator; by another' \
    'scores.hop_sort_by(|a, b| b.1.total_cmp(&a.1));' 'scores.hop_sort_by(|a, b| a.0.cmp(&b.0));'
words='let mut words: Vec<(String, usize)> = black_box(Vec::new());'
row 'pairs with text by a comparator; by another' \
    "$words words.hop_sort_by(|a, b| a.0.cmp(&b.0)); black_box(&words);" \
    'words.hop_sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0))); black_box(&words);'
row 'by a cached String; by another' \
    'rows.hop_sort_by_cached_key(|r| r.name.clone());' 'rows.hop_sort_by_cached_key(|r| r.town.clone());'
argsort() { echo "black_box(rows.hop_argsort_by_key(|r| r.$1));"; }
by_indices() { echo "let mut v: Vec<_> = (0..rows.len()).collect(); v.sort_by_key(|&i| rows[i].$1); black_box(v);"; }
row 'argsort by an integer key; by another' "$(argsort id)" "$(argsort year)" "$(by_indices id)" "$(by_indices year)"
descending() { echo "black_box($1.hop_argsort_by(|a, b| b.cmp(a)));"; }
by_descending() { echo "let mut v: Vec<_> = (0..$1.len()).collect(); v.sort_by(|&a, &b| $1[b].cmp(&$1[a])); black_box(v);"; }
row 'argsort of u64 by a comparator; u32' \
    "$(descending longs)" "$(descending ints)" "$(by_descending longs)" "$(by_descending ints)"
row 'argsort of String by a comparator; &str' \
    "$(descending strings)" "$(descending slices)" "$(by_descending strings)" "$(by_descending slices)"
row 'groups by an integer key; by another' \
    'black_box(rows.hop_group_by_key(|r| r.id));' 'black_box(rows.hop_group_by_key(|r| r.year));' \
    'rows.sort_by_key(|r| r.id);' 'rows.sort_by_key(|r| r.year);'
row 'by an integer key; on String' 'rows.hop_sort_by_key(|r| r.id);' 'strings.hop_sort();'
row 'rows by a comparator; on u64' 'rows.hop_sort_by(|a, b| a.name.cmp(&b.name));' 'longs.hop_sort();'
