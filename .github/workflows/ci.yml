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

env:
  # Nx would hold back the tests' output until all have ended.
  NX_SKIP_LOG_GROUPING: true

jobs:
  test:
    name: ${{ matrix.name }}
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - name: Native servers
            command: .ci/run
          - name: Long fault tests
            command: npm run test:long
          - name: The package
            command: npm run test:package
          - name: Testcontainers
            command: npm run test:containers
    steps:
      - uses: actions/checkout@v5
        with:
          # A long test runs the first release, which it takes from the history.
          fetch-depth: 0
      - uses: actions/setup-node@v5
        with:
          node-version: 24
          cache: npm
      # The scripts install the programs that the runner lacks through it.
      - uses: mamba-org/setup-micromamba@v2
      - run: ${{ matrix.command }}

  compose:
    name: Image and compose file
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    env:
      COMPOSE_FILE: infra/compose.yaml
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
          cache: npm
      - run: npm run leasehold -- deployment secrets infra/secrets --postgres postgres://postgres:5432
      - run: docker compose build
      - run: docker compose up --detach
      - run: |
          for service in control inventory billing rentals; do
            curl --fail --retry 60 --retry-delay 2 --retry-all-errors "http://127.0.0.1:8080/$service/health/ready"
          done
      - if: failure()
        run: docker compose logs
