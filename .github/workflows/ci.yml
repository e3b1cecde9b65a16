name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

# Each script installs what it needs beyond Rust, Python and Node.js, and runs in the same way on your own machine.
jobs:
  check:
    name: .ci/${{ matrix.script }}
    runs-on: ubuntu-latest
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        script: [run, oldest-rust, playground]
    steps:
      - uses: actions/checkout@v4
        with:
          # `.ci/packages` depends on this commit by its git URL, which needs a whole history.
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: .ci/${{ matrix.script }}
      - if: ${{ !cancelled() && matrix.script == 'playground' }}
        uses: actions/upload-artifact@v4
        with:
          name: screenshots
          path: playground/screenshots
