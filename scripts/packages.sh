# Installs the programs that the other scripts need.

has() {
  command -v "$1" >/dev/null
}

# Without apt or the right to use it, the work that needs these packages is skipped and says so.
install_packages() {
  echo "Installing $*"
  if ! install_with_apt "$@"; then
    echo "Could not install $*. Install them with this system's package manager." >&2
  fi
}

install_with_apt() {
  local as_root=env
  if [ "$(id -u)" != 0 ]; then
    as_root="sudo env"
  fi

  has apt-get || return
  $as_root apt-get update -qq || return
  $as_root DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# install_from_npm FOLDER NAME VERSION. Each package needs a folder of its own, since npm removes any other there.
install_from_npm() {
  local folder=$1 name=$2 version=$3
  if ! has node || ! has npm; then
    install_packages nodejs npm
  fi

  if has npm && [ ! -f "$folder/node_modules/$name/package.json" ]; then
    echo "Installing $name into $folder"
    mkdir -p "$folder"
    npm install --prefix "$folder" --no-save --no-package-lock --no-audit --no-fund --ignore-scripts \
      --loglevel=error "$name@$version"
  fi
}

install_azurite() {
  install_from_npm .tools azurite 3.37.0
}

install_prettier() {
  install_from_npm .tools/prettier prettier 3.10.3
}

has_browser() {
  [ -n "${ROADRISK_CHROMIUM:-}" ] || has chromium || has chromium-browser || has google-chrome
}

install_test_tools() {
  if ! has_browser; then
    install_packages chromium fonts-liberation
  fi

  install_azurite
}
