name: Checks

on:
  push:
    # That branch holds only data, which the weekly update pushes.
    branches-ignore: [snapshots]
  pull_request:

permissions:
  contents: read

concurrency:
  group: checks-${{ github.ref }}
  cancel-in-progress: true

env:
  MORTALITY_OFFLINE: "1"

jobs:
  linux:
    name: Lint and all tests on Linux
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: .ci/run

  other-systems:
    name: Tests without a browser on ${{ matrix.system }}
    strategy:
      fail-fast: false
      matrix:
        system: [macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    steps:
      - name: Keep the files' line endings
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
          cache: pip
          cache-dependency-path: requirements*.txt
      - run: python -m pip install -r requirements-dev.txt
      - run: python -m pytest -n auto -m "not thorough" --ignore tests/browser

  image:
    name: Build the image and fetch its front page
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v7
      - run: docker build --tag mortality-monitor .
      - run: >-
          docker run --detach --name monitor --publish 127.0.0.1:8501:8501
          --env MORTALITY_OFFLINE --env STREAMLIT_SERVER_SCRIPT_HEALTH_CHECK_ENABLED=true
          mortality-monitor
      - name: Fetch the page
        run: curl --fail --silent --show-error --retry 30 --retry-delay 2 --retry-all-errors http://127.0.0.1:8501/
      # The page itself is an empty shell. This address runs its script, and fails if that does.
      - name: Run the page's script
        run: curl --fail --silent --show-error --retry 2 http://127.0.0.1:8501/_stcore/script-health-check
      - if: failure()
        run: docker logs monitor
