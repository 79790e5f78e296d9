name: ci
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: actions/cache@v6
        with:
          path: |
            ~/.cargo/registry
            target
          key: test-${{ runner.os }}-${{ hashFiles('Cargo.lock') }}
      # Tests that lack a library or the published vector files show as ignored.
      - if: runner.os != 'Windows'
        run: cargo test --locked
      - if: runner.os != 'Windows'
        run: scripts/check-install
      # The tests of `harness` and `external` start their adapters through a POSIX shell.
      - if: runner.os == 'Windows'
        run: |
          cargo test --locked --lib --test api --test corpus
          cargo test --locked --test cli -- --skip harness::
          cargo test --locked --doc
      - name: Gate an adapter
        if: runner.os == 'Windows'
        run: |
          cargo run --locked -- init --lang node starter
          cargo run --locked -- run --config starter/canoncheck.toml --all-adapters
