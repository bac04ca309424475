# Installs the programs that scripts/test and scripts/bench need.

has() { command -v "$1" >/dev/null; }

# Without apt or the right to use it, the work that needs these packages is skipped and says so.
install_packages() {
  local as_root=env
  [ "$(id -u)" = 0 ] || as_root="sudo env"
  echo "Installing $*"
  has apt-get && $as_root apt-get update -qq \
    && $as_root DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null \
    || echo "Could not install $*. Install them with this system's package manager." >&2
}

install_azurite() {
  has node && has npm || install_packages nodejs npm
  if has npm && [ ! -f .tools/node_modules/azurite/dist/src/azurite.js ]; then
    echo "Installing Azurite into .tools"
    mkdir -p .tools
    npm install --prefix .tools --no-save --no-package-lock --no-audit --no-fund --ignore-scripts --loglevel=error azurite@3.37.0
  fi
}

install_test_tools() {
  [ -n "${ROADRISK_CHROMIUM:-}" ] || has chromium || has chromium-browser || has google-chrome || install_packages chromium fonts-liberation
  install_azurite
}
