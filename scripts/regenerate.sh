#!/usr/bin/env bash
# Make the committed leaderboards and figures afresh. Run it from the top of the checkout.
# Public data is downloaded unless KOBENCH_DATA has it; suites/trrust.toml needs suites/data.
set -euo pipefail

for suite in yeast sizes functions arcs topologies suites/precise.toml \
    models phenotypes essential screens essential-attributes paralogs; do
    kobench run "$suite" --no-cache
done
if [ -d suites/data ]; then
    kobench run suites/trrust.toml --no-cache
fi
kobench sweep --no-cache
kobench run --no-cache  # Last, so that a bare `kobench show` shows it.
python -m scripts.accuracy
python -m scripts.tables
python -m scripts.reference

drawn=$(mktemp -d)
trap 'rm -r "$drawn"' EXIT
kobench report leaderboards/paper --out "$drawn"
kobench report leaderboards/paper-sweeps --out "$drawn"
mkdir -p docs/figures
cp "$drawn"/{pair-structural-{auc,cost},sweep-{density,lethality,pairs}}.svg docs/figures
