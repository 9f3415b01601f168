#!/usr/bin/env bash
# Downloads xsdpack's archive for this machine, checks its checksum, and puts the binary on the PATH.
#
#   XSDPACK_RELEASES  the URL of the folder that has one folder for each tag
#   XSDPACK_VERSION   the tag
#   XSDPACK_SHA256    the archive's checksum; if empty, the one in the release's SHA256SUMS
#
# GitHub Actions sets RUNNER_OS, RUNNER_ARCH, RUNNER_TEMP and GITHUB_PATH.
set -euo pipefail

fail() {
  echo "error: $1" >&2
  exit 1
}

download() {
  local url="$XSDPACK_RELEASES/$XSDPACK_VERSION/$1"
  curl --fail --silent --show-error --location --retry 3 --output "$1" "$url" ||
    fail "cannot download $url; set the input 'version' to the tag of a release"
}

checksum() {
  if command -v sha256sum >/dev/null; then sha256sum <"$1"; else shasum -a 256 <"$1"; fi | cut -d' ' -f1
}

case "$RUNNER_OS $RUNNER_ARCH" in
  "Linux X64") target=x86_64-unknown-linux-gnu ;;
  "Linux ARM64") target=aarch64-unknown-linux-gnu ;;
  "macOS X64") target=x86_64-apple-darwin ;;
  "macOS ARM64") target=aarch64-apple-darwin ;;
  "Windows X64") target=x86_64-pc-windows-msvc ;;
  *) fail "there is no xsdpack binary for $RUNNER_OS on $RUNNER_ARCH; use 'cargo install'" ;;
esac
archive="xsdpack-$target.tar.gz"

folder=$(mktemp -d "$RUNNER_TEMP/xsdpack.XXXXXX")
cd "$folder"
download "$archive"

expected=${XSDPACK_SHA256:-}
if [[ -z $expected ]]; then
  download SHA256SUMS
  expected=$(awk -v name="$archive" '$2 == name { print $1 }' SHA256SUMS)
  [[ -n $expected ]] || fail "the release's SHA256SUMS does not list $archive"
fi
actual=$(checksum "$archive")
[[ $actual == "$expected" ]] || fail "$archive has the checksum $actual, and not $expected; nothing was installed"

tar -xzf "$archive"
echo "$folder" >>"$GITHUB_PATH"
