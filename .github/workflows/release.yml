# Builds a release's files, and keeps them as the run's artifact `release`. Nothing is published.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  linux:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: mamba-org/setup-micromamba@v3
        with:
          init-shell: none
      - name: Check that the tag is the version
        run: grep -qx "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - name: Install the tools
        run: |
          rustup target add aarch64-unknown-linux-gnu wasm32-unknown-unknown
          sudo apt-get update
          sudo apt-get install -y gcc-aarch64-linux-gnu qemu-user
          python3 -m venv target/venv
          target/venv/bin/pip install -r tools/release/requirements.txt
          echo "$PWD/target/venv/bin" >>"$GITHUB_PATH"
      - run: tools/release/build
      - run: tools/release/try
      - uses: actions/upload-artifact@v6
        with:
          name: part-linux
          path: target/dist/chunkfst-*

  others:
    strategy:
      matrix:
        include:
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: macos-15-intel, target: x86_64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    steps:
      # The Python package's licences are links.
      - run: git config --global core.symlinks true
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: pip install -r tools/release/requirements.txt
      - run: tools/release/build ${{ matrix.target }}
      - name: Try the wheel
        run: |
          pip install target/dist/*.whl
          chunkfst terms samples/documents | grep "mechanical seal"
      - uses: actions/upload-artifact@v6
        with:
          name: part-${{ matrix.target }}
          path: target/dist/chunkfst-*

  gather:
    needs: [linux, others]
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/download-artifact@v7
        with:
          path: target/dist
          merge-multiple: true
      - run: tools/release/build checksums
      - uses: actions/upload-artifact@v6
        with:
          name: release
          path: target/dist
