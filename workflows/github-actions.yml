# Copy this to .github/workflows/ in a clone, and put your own workflow in the build step.
name: Nightly maps

on:
  schedule:
    - cron: "30 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

concurrency: nightly-maps

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install -c constraints.txt .
      # The terrain and the unchanged records are then downloaded only once.
      - uses: actions/cache@v4
        with:
          path: ~/.cache/radioclim
          key: radioclim-${{ github.run_id }}
          restore-keys: radioclim-
      - run: radioclim build workflows/rolling.toml --out maps --json-log build.jsonl
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: maps
          path: |
            maps
            build.jsonl
