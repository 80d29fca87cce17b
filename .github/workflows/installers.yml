name: Installers

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A Linux bundle runs on systems no older than the one that built it.
          - { os: ubuntu-22.04, program: build/bundle/tolgui/tolgui }
          - { os: windows-latest, program: build/bundle/tolgui/tolgui.exe }
          - { os: macos-latest, program: build/bundle/tolgui.app/Contents/MacOS/tolgui }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress
      - name: Build
        run: python packaging/bootstrap.py installer
      - name: Try the frozen command line
        run: |
          tolgui="$PWD/${{ matrix.program }}"
          mkdir build/trial && cd build/trial
          "$tolgui" run --engine exact --size 64 --mcs 20 --movie run.mp4
          "$tolgui" run --engine vector --size 256 --mcs 20
          "$tolgui" sweep --r 3,4 --size 32 --mcs 50 --workers 2 --out sweep.sqlite --plot sweep.pdf
      - uses: actions/upload-artifact@v4
        with:
          name: tolgui-${{ runner.os }}
          path: dist/*
          if-no-files-found: error
