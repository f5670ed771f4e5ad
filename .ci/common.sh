# What the steps share. A step sources this from the repository root.
set -euo pipefail
shopt -s nullglob

root=$PWD
feed=$root/artifacts/packages
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
    echo "error: $*" >&2
    exit 1
}

# The repository's files that match the patterns, committed or not.
files() {
    git ls-files --cached --others --exclude-standard -- "$@"
}

# Copies the working tree with its Release outputs, so that what runs there leaves no litter here.
copy_tree() {
    mkdir -p "$1"
    tar -C "$root" --exclude=.git --exclude=./artifacts --exclude=obj --exclude=Debug --exclude='./tests/*/bin' -cf - . | tar -C "$1" -xf -
}

# Packs the Release build into an empty feed, and sets $version.
pack() {
    rm -rf "$feed"
    dotnet pack -c Release --no-build -v quiet -warnaserror
    version=$(dotnet msbuild src/Slope.Cli -getProperty:Version)
}

# A package cache that links to every package of the real one but Slope's, which could be stale at the same version.
isolate_packages() {
    local real package
    real=${NUGET_PACKAGES:-$HOME/.nuget/packages}
    export NUGET_PACKAGES=$scratch/packages
    mkdir "$NUGET_PACKAGES"
    for package in "$real"/*; do
        [[ ${package##*/} == slope.* ]] || ln -s "$package" "$NUGET_PACKAGES/"
    done
}

# A new home that knows the machine's package sources, for global tools, added sources and F# Interactive's cache.
isolate_home() {
    local settings=${DOTNET_CLI_HOME:-$HOME}/.nuget/NuGet
    HOME=$(mktemp -d "$scratch/home.XXXX")
    export HOME DOTNET_CLI_HOME=$HOME DOTNET_ADD_GLOBAL_TOOLS_TO_PATH=false PATH=$PATH:$HOME/.dotnet/tools
    mkdir "$HOME/.nuget"
    [[ ! -d $settings ]] || cp -R "$settings" "$HOME/.nuget/"
}

# Installs Debian's packages, unless the program that is named first is already there.
install_debian() {
    local as_root=()
    ! command -v "$1" >/dev/null || return 0
    [[ $(id -u) -eq 0 ]] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${@:2}" >/dev/null
}
