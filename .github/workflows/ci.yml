name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    env:
      RUNCAST_HOME: ~/runcast-home
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: pyproject.toml
      - run: make dev
      # Tests on the real data are skipped without these files. A stored file is checked, and not downloaded again.
      - uses: actions/cache@v4
        with:
          path: ~/runcast-home/bristol-bay
          key: bristol-bay-${{ hashFiles('data/registry.csv') }}
      - run: .venv/bin/runcast fetch
      - run: bash .ci/run
