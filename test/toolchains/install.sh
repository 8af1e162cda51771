#!/usr/bin/env bash
# Installs what run.js needs: the tools in this folder's package.json, two versions of Node, and Chromium.
set -euo pipefail
cd "$(dirname "$0")"

# Babel 8 asks for a newer Node than the project does, and npm warns at length. It is run on the Node 24 installed here.
npm ci --loglevel=error

# Links the Node that the variable $1 names, or else installs version $2 from conda-forge.
install_node() {
  local own="${!1:-}" major="${2%%.*}"
  local prefix="$PWD/node_modules/.node$major"
  if [ -n "$own" ]; then
    if [[ "$own" != /* || "$("$own" --version 2>/dev/null)" != "v$major."* ]]; then
      echo "$1 is \"$own\". Set it to the full path of a Node $major executable." >&2
      exit 1
    fi
    mkdir -p "$prefix/bin"
    ln -sf "$own" "$prefix/bin/node"
  elif command -v micromamba >/dev/null; then
    micromamba create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "nodejs=$2"
  else
    echo "Node $2 is missing. Put \"micromamba\" on PATH, or set $1 to the full path of that Node." >&2
    exit 1
  fi
}
install_node NODE20 20.5 # The oldest that the package supports.
install_node NODE24 24

if [ -n "${CHROMIUM:-}" ] || command -v chromium >/dev/null; then exit 0; fi
if ! command -v apt-get >/dev/null; then
  echo 'Chromium is missing. Put "chromium" on PATH, or set CHROMIUM to the path of Chromium or Chrome.' >&2
  exit 1
fi

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }
as_root apt-get update -qq
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium fonts-dejavu-core
