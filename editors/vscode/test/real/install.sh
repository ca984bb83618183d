#!/usr/bin/env bash
# Installs a real VS Code (code-server) into the folder given, if the system has what that needs.
set -euo pipefail
folder=${1:?usage: install.sh FOLDER}
version=4.100.3

missing=()
command -v chromium >/dev/null || missing+=(chromium)
command -v rg >/dev/null || missing+=(ripgrep)
command -v g++ >/dev/null || missing+=(g++)
command -v fc-list >/dev/null && [ -n "$(fc-list :lang=ko)" ] || missing+=(fontconfig fonts-noto-cjk)
"$(dirname "$0")/../../../../.ci/system_packages.sh" test-vscode ${missing[@]+"${missing[@]}"}

if [[ $("${CODE_SERVER_NODE:-node}" --version) != v20.* ]]; then
    echo "code-server $version needs Node 20: make test-vscode CODE_SERVER_NODE=/path/to/node" >&2
    exit 1
fi

[ -e "$folder/installed-$version" ] && exit
echo "Installing code-server $version in $folder" >&2
mkdir -p "$folder"
cd "$folder"
echo '{"private": true}' >package.json

# The packages' own install scripts download binaries. What is needed is built here instead,
# against the headers that came with Node.
prefix=$(node -p 'path.resolve(process.execPath, "../..")')
[ -d "$prefix/include/node" ] && export npm_config_nodedir=$prefix
export npm_config_build_from_source=true npm_config_audit=false npm_config_fund=false
npm install --ignore-scripts "code-server@$version"
npm rebuild argon2
cd node_modules/code-server/lib/vscode
npm install --omit=dev --ignore-scripts
npm rebuild @vscode/spdlog native-watchdog
mkdir -p node_modules/@vscode/ripgrep/bin
ln -sf "$(command -v rg)" node_modules/@vscode/ripgrep/bin/rg
touch "$folder/installed-$version"
