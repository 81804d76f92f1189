# Builds an archive for each system. A tag such as v0.2.0 also makes a draft release of them.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        # An archive for Linux needs a C library as new as the one that built it, so it is built on an old one.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - name: Install Rust
        run: rustup toolchain install 1.95.0 --profile minimal && rustup default 1.95.0
      - name: Make the archive
        run: scripts/package dist
      - name: Dress a mannequin with the unpacked archive
        run: |
          mkdir unpacked && cd unpacked
          case $RUNNER_OS in
            Linux) tar -xf ../dist/*.tar.gz ;;
            *) unzip -q ../dist/*.zip ;;
          esac
          cd toile-*
          ./toile new s.toile
          ./toile add s.toile garment dress
          ./toile drape s.toile
      - uses: actions/upload-artifact@v4
        with:
          name: toile-${{ runner.os }}
          path: dist/*
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: package
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - name: Make a draft release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" dist/* --draft --generate-notes
