# Sourced by the other scripts: installs Debian packages and configures build folders.

build_packages=(g++ cmake ninja-build libcli11-dev libeigen3-dev libfast-float-dev libfmt-dev
  libpng-dev nlohmann-json3-dev)

# Installs those of the named packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not a Debian system, so install the equivalents of these yourself: $*" >&2
    return
  fi
  local missing=() package as_root=()
  for package in "$@"; do
    [ "$(dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null | sort -u)" = installed ] ||
      missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  if [ "$(id -u)" -ne 0 ]; then
    command -v sudo >/dev/null || {
      echo "As root, run: apt-get install ${missing[*]}" >&2
      return 1
    }
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Configures a build folder with Ninja, unless it already has a generator.
configure() {
  local folder=$1 generator=(-G Ninja)
  shift
  [ ! -f "$folder/CMakeCache.txt" ] || generator=()
  cmake -S "$root" -B "$folder" "${generator[@]}" --log-level=WARNING "$@"
}

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
