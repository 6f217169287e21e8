name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    # Debian 12 with Rust from rustup, as .ci/run expects. The version is fixed, because each new Rust has new lints.
    container:
      image: rust:1.95-bookworm
      # The tests leave orphans, which something must reap.
      options: --init
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - run: .ci/run
