name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  tests:
    name: ${{ matrix.system }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest, macos-15-intel]
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - run: python -m pip install --editable ".[test]"
      - run: python .ci/smoke.py smoke
      - uses: actions/upload-artifact@v4
        with:
          name: results-${{ matrix.system }}-${{ matrix.python }}
          path: smoke/results
      - run: python -m pytest -rs

  same-results:
    name: Every system gives the same results
    needs: tests
    runs-on: ubuntu-latest
    steps:
      - uses: actions/download-artifact@v5
      - run: diff --recursive --from-file=results-ubuntu-latest-3.11 results-*

  lowest-versions:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: .ci/lowest
