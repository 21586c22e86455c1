name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: dtolnay/rust-toolchain@master
        with:
          toolchain: "1.95"
          components: clippy, rustfmt
      - uses: Swatinem/rust-cache@v2
      - name: Lint, test and verify the reports
        run: .ci/run
      - name: Say which results moved
        if: ${{ !cancelled() && github.event_name == 'pull_request' }}
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
        # A real change, status 1, is for the reviewer to judge. Like `make verify`, the script runs
        # netstudy with --confine, so a study cannot copy the runner's files into the summary.
        run: |
          cargo build --release --locked
          scripts/review "$BASE" >> "$GITHUB_STEP_SUMMARY" || [ $? -eq 1 ]
