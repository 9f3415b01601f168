name: Schemas
on:
  pull_request:
  push:
    tags: ["v*"]
permissions:
  contents: read
defaults:
  run:
    working-directory: @folder@
jobs:
  check:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # The last release is found among the tags.
      - uses: @action@
        with:
          path: @folder@

  # This needs a branch `gh-pages` for the site.
  release:
    if: github.ref_type == 'tag'
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: git worktree add public gh-pages
      - uses: @action@
        with:
          command: release
          path: @folder@
      - name: Publish the release and the site
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh release create "$GITHUB_REF_NAME" dist/*.zip dist/*.sha256
          git -C public add --all
          git -C public -c user.name=ci -c user.email=ci@localhost commit -m "Publish $GITHUB_REF_NAME"
          git -C public push
