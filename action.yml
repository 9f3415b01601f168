name: xsdpack
description: Review, check or publish an XML Schema set
inputs:
  command:
    description: "`review`, `publish`, `check`, `release`, or `install` to only put xsdpack on the PATH"
    default: check
  path:
    description: The folder that holds xsdpack.toml
    default: .
  url:
    description: Where the site is served; by default the host of `base-url`
    default: ""
  token:
    description: The token for the comment, the release and GitHub Pages
    default: ${{ github.token }}
  version:
    description: The tag of the xsdpack release to install; by default the one after `@` in `uses`
    default: ""
  sha256:
    description: The checksum of that release's archive for this runner; by default the one that the release lists
    default: ""
  releases:
    description: The URL of a mirror with one folder for each tag; by default this action's repository
    default: ""
runs:
  using: composite
  steps:
    - name: Install xsdpack
      shell: bash
      env:
        XSDPACK_RELEASES: ${{ inputs.releases || format('{0}/{1}/releases/download', github.server_url, github.action_repository) }}
        XSDPACK_VERSION: ${{ inputs.version || github.action_ref }}
        XSDPACK_SHA256: ${{ inputs.sha256 }}
      run: bash "$GITHUB_ACTION_PATH/packaging/action/install.sh"
    - name: Run xsdpack
      if: inputs.command != 'install'
      shell: bash
      working-directory: ${{ inputs.path }}
      env:
        COMMAND: ${{ inputs.command }}
        SITE_URL: ${{ inputs.url }}
        PULL_REQUEST: ${{ github.event.pull_request.number }}
        GH_TOKEN: ${{ inputs.token }}
        GH_REPO: ${{ github.repository }}
      run: |
        case "$COMMAND" in
          review | publish | check | release) bash "$GITHUB_ACTION_PATH/packaging/action/$COMMAND.sh" ;;
          *) echo "error: the input 'command' must be review, publish, check, release or install" >&2 && exit 2 ;;
        esac
