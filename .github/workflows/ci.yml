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
    # `.ci/run` takes Chromium and Firefox from Debian. Ubuntu has them only as snaps.
    container: rust:bookworm
    timeout-minutes: 45
    env:
      # The address of a .tar.gz of the folder that docs/corpora.md describes. Most of it may not be passed on.
      CORPORA_URL: ${{ secrets.CORPORA_URL }}
      CHUNKFST_CORPORA: /corpora
    steps:
      - uses: actions/checkout@v5
        with:
          # The checks build the last release's programs against today's library.
          fetch-depth: 0
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - uses: mamba-org/setup-micromamba@v3
        with:
          init-shell: none
      - run: git config --global safe.directory "*"
      - name: Run every check
        if: env.CORPORA_URL != ''
        run: |
          mkdir /corpora
          curl -fsSL "$CORPORA_URL" | tar -xzC /corpora
          bash .ci/run
      - name: Run the checks that need no corpora
        if: env.CORPORA_URL == ''
        run: |
          echo "::warning::The ignored tests did not run, since there is no secret CORPORA_URL."
          bash .ci/run set_up tests lints release packed_crate python_package js_package arm
