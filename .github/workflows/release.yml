# A tag vVERSION makes a draft release. Started by hand, it only builds the packages.
name: release
on:
  push:
    tags: ["v*"]
  workflow_dispatch:
permissions:
  contents: read

jobs:
  package:
    strategy:
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - name: The tag is the crate's version
        if: github.ref_type == 'tag'
        run: grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - run: scripts/package
      - if: runner.os != 'Windows'
        run: scripts/check-install dist
      - if: runner.os == 'Windows'
        run: |
          python -m venv "$RUNNER_TEMP/venv"
          "$RUNNER_TEMP/venv/Scripts/python" -m pip install --no-index dist/*.whl
          "$RUNNER_TEMP/venv/Scripts/canoncheck" run
          npm exec --yes --package ./dist/*-npm.tgz -- canoncheck run
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.os }}
          path: dist
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: package
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          path: built
      - name: Join the checksums
        run: |
          mkdir dist
          mv built/*/canoncheck-* dist
          cat built/*/SHA256SUMS >dist/SHA256SUMS
          cd dist && sha256sum --check --strict SHA256SUMS
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes dist/*
