name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    # .ci/run installs its tools by Debian's package names, and Debian 12 has JDK 17.
    container: debian:12
    timeout-minutes: 90
    env:
      DEBIAN_FRONTEND: noninteractive
      LANG: C.UTF-8
    steps:
      # Without git, the checkout would be an archive with no history.
      - name: Install git, JDK 17 and Maven
        run: |
          apt-get update -qq
          apt-get install -y -qq --no-install-recommends ca-certificates git openjdk-17-jdk-headless maven python3
      - uses: actions/checkout@v4
        with:
          # The API is compared with earlier releases, which are built from their commits.
          fetch-depth: 0
          persist-credentials: false
      - name: Run every check
        run: |
          # The runner's user owns the workspace, and git refuses a repository of another user.
          chown -R "$(id -u)" .
          .ci/run
