# The site goes to the branch `gh-pages`, which the first push makes.
# To have it served, choose that branch once under Settings, Pages.
name: Schemas
on:
  pull_request:
  push:
    branches: ["**"]
    tags: ["*[0-9]*"]
permissions:
  contents: read
concurrency: ${{ github.workflow }}-${{ github.ref }}
jobs:
  review:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pull-requests: write
    steps:
      - uses: actions/checkout@v7
        with:
          ref: ${{ github.event.pull_request.head.sha }} # Annotations need its own line numbers.
          fetch-depth: 0 # The review starts where the pull request left its base.
          submodules: recursive
          persist-credentials: false
      - uses: @action@
        with:
          command: review
          path: @folder@

  # A tag becomes a release, and the main branch a draft.
  publish:
    if: github.event_name == 'push' && (github.ref_type == 'tag' || github.ref_name == github.event.repository.default_branch)
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pages: write
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # The last release is found among the tags.
          submodules: recursive
      - uses: @action@
        with:
          command: publish
          path: @folder@
