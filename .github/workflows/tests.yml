# The README's two commands on each system. The tests that need QGIS or Chromium skip where those
# are absent; .ci/run installs both.
name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: tests-${{ github.ref }}
  cancel-in-progress: true

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      # Some tests read their own files without naming an encoding.
      PYTHONUTF8: "1"
    steps:
      # The input files' checksums must not depend on the system's line ends.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: constraints.txt
      - run: python -m pip install -c constraints.txt -e ".[test]"
      - name: Build the example twice, as a user would
        shell: bash
        env:
          PYTHONUTF8: "0"
        run: |
          radioclim build workflows/lithuania.toml --out "Žemėlapiai" --dated
          radioclim build workflows/lithuania.toml --out "Žemėlapiai" --dated --force --write tif,nc
      - run: python -m pytest -n auto
