name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {runner: ubuntu-24.04, platform: linux-x86_64}
          - {runner: ubuntu-24.04-arm, platform: linux-aarch64}
          - {runner: macos-15, platform: macos-aarch64}
          - {runner: windows-2025, platform: windows-x86_64}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          args: --release --out dist
          manylinux: 2_28
          rust-toolchain: "1.95"
      - name: Try it
        run: |
          python -m pip install dist/*.whl
          cd "$RUNNER_TEMP"
          netstudy new sar demo
          python -c 'import netstudy; print(netstudy.run("demo/study.yaml").terms)'
      - name: Pack its binary by itself
        env:
          PLATFORM: ${{ matrix.platform }}
        run: |
          python -m zipfile --extract dist/*.whl unpacked
          mkdir plain
          cp unpacked/*.data/scripts/netstudy* LICENSE-* plain
          chmod +x plain/netstudy*
          tar -czf "dist/netstudy-$GITHUB_REF_NAME-$PLATFORM.tar.gz" -C plain .
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: dist

  draft:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - name: Attach them to a draft release
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY" --generate-notes
