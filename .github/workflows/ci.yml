name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  check:
    runs-on: ubuntu-latest
    # .ci/install asks apt for Debian's packages. Ubuntu has no chromium-headless-shell.
    container:
      image: debian:bookworm
      # An init process reaps the servers that the tests kill, and Chromium needs more shared memory than the default.
      options: --init --shm-size=1g
    timeout-minutes: 60
    steps:
      - name: Install what the checkout and the SDK need
        run: |
          apt-get update
          apt-get install -y --no-install-recommends ca-certificates curl git libicu72 procps
          git config --global --add safe.directory '*'
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: bash .ci/run
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: test-results
          path: artifacts/test-results
