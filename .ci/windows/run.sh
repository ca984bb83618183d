#!/usr/bin/env bash
# `make test-windows`: installs Treegraft for Windows' Python under Wine, and runs test_*.py there.
# All that it keeps is in the folder given. Further arguments go to pytest.
set -euo pipefail
folder=${1:?usage: run.sh FOLDER [PYTEST ARGUMENTS]}
shift
cd "$(dirname "$0")/../.."
version=3.14  # conda-forge has no 3.15 for Windows yet, so pip is told to overlook our requirement.
pip=("${PYTHON:-python3}" -m pip --quiet --disable-pip-version-check)

command -v wine >/dev/null || .ci/system_packages.sh test-windows wine wine64
mkdir -p "$folder"
folder=$(realpath "$folder")

export WINEPREFIX=$folder/wine WINEDEBUG=-all
# Python's own C runtime, since Wine's lacks functions that numpy calls. And no offer to download
# Mono or Gecko, no entries in the desktop's menus, and no debugger that waits after a crash.
export WINEDLLOVERRIDES='ucrtbase=n,b;mscoree,mshtml,winemenubuilder.exe,winedbg.exe='
# Wine then has code page 1252, as an English Windows does, and can name any file.
export LC_ALL=C.UTF-8
unset "${!PYTHON@}"  # Such as PYTHONUTF8, which would hide a fault.

# Python under Wine cannot start on a terminal or a file, so all three streams are pipes.
windows() { true | wine "$@" 2>&1 | cat; }
windows_path() { echo "Z:${1//\//\\}"; }

if [ ! -e "$folder/python/python.exe" ]; then
    if ! command -v micromamba >/dev/null; then
        echo "make test-windows needs micromamba, to fetch Python for Windows from conda-forge" >&2
        exit 1
    fi
    echo "Installing Python $version for Windows in $folder" >&2
    micromamba create --quiet --yes --prefix "$folder/python" --platform win-64 \
        --override-channels --channel conda-forge "python=$version"
fi

install=("$folder/venv/Scripts/python.exe" -m pip --isolated --quiet --disable-pip-version-check install --no-index --ignore-requires-python)
rm -rf "$folder/wheel"
"${pip[@]}" wheel --no-deps --wheel-dir "$folder/wheel" .
wheel=$(echo "$folder"/wheel/*.whl)

if ! cmp -s pyproject.toml "$folder/venv/installed-for"; then
    # Our pip reads the markers as Linux does, so it must be told what only Windows requires.
    "${pip[@]}" download --dest "$folder/wheels" --platform win_amd64 --python-version $version \
        --ignore-requires-python --only-binary :all: "$wheel" pytest colorama pywin32
    rm "$folder"/wheels/treegraft-*.whl
    # Wine does not answer the WMI query of the module `platform`, which can do without it.
    echo 'import sys; sys.modules["_wmi"] = None' >"$folder/python/Lib/sitecustomize.py"
    windows "$folder/python/python.exe" -m venv --clear "$(windows_path "$folder/venv")"
    windows "${install[@]}" --no-compile --find-links "$(windows_path "$folder/wheels")" \
        "$(windows_path "$wheel")" pytest
    cp pyproject.toml "$folder/venv/installed-for"
else
    windows "${install[@]}" --no-compile --no-deps --force-reinstall "$(windows_path "$wheel")"
fi

# Wine takes \\treegraft-test\share from this folder: no network is involved.
mkdir -p "$WINEPREFIX/dosdevices/unc/treegraft-test/share"
windows "$folder/venv/Scripts/python.exe" -m pytest -p no:cacheprovider .ci/windows "$@"
