# shellcheck shell=bash
# What release.sh and publish.sh share.

# Builds and verifies the release of the tag $1. Sets `folder`, `zip` and `version`.
build_tag() {
  local tag=$1 other
  folder=$(xsdpack build --against git:last-release)
  zip=$folder.zip
  version=$(jq --raw-output '."version-label" // .version' "$folder/release.json")

  if ! names_version "$tag"; then
    while read -r other; do
      if names_version "$other"; then
        echo "note: the release of this commit is the tag $other, so $tag is left alone" >&2
        exit 0
      fi
    done < <(git tag --points-at HEAD)
    echo "error: the tag $tag is not the version in xsdpack.toml; spell both alike, and tag again" >&2
    exit 2
  fi
  xsdpack verify "$zip"
}

# `1.2.0`, `v1.2.0` and `RELEASE_1_2_0` all name 1.2.0.
names_version() {
  local name=${1//_/.}
  [[ $name == "$version" || $name == *[!0-9.]"$version" || $name == *[!0-9]."$version" ]]
}
