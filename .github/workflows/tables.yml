# Fetches the public data sets, and checks more of results/ than each push does.
name: Tables

on:
  schedule:
    - cron: "23 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 300
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      - run: python -m pip install .
      # Nothing is cached from week to week, so that an address that has gone is noticed.
      - run: rsc datasets fetch usps mnist 20newsgroups-counts yale yaleb usps9298
      - name: Fetch the posts, whose host refuses at times
        if: ${{ !cancelled() }}
        continue-on-error: true
        run: rsc datasets fetch 20newsgroups-posts
      - if: ${{ !cancelled() }}
        run: rsc check --more
