#!/usr/bin/env bash
# Builds Pdes.UserModels and examples/routines as a user would: with a checkout's packages and its templates' projects.
# Prints the folder, which then has UserModels/app/UserModels and Routines/app/Routines.
# usage: tests/user-models.sh [CHECKOUT]
set -euo pipefail
tests=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
checkout=$(cd "${1:-$tests/..}" && pwd)
folder=$checkout/artifacts/user-models

# usage: publish NAME SOURCES TEMPLATE
publish() {
    mkdir -p "$folder/$1/project"
    cp "$2"/*.{cs,toml} "$folder/$1/project"
    cp "$checkout/src/Pdes.Templates/$3/PdesModel.csproj.template" "$folder/$1/project/$1.csproj"
    dotnet publish "$folder/$1/project" --output "$folder/$1/app" --verbosity quiet --disable-build-servers \
        -p:RestoreAdditionalProjectSources="$folder/packages" -p:RestorePackagesPath="$folder/cache" \
        -p:ImportDirectoryBuildProps=false -p:ImportDirectoryPackagesProps=false >&2
}

# A package keeps its version from build to build, so none may stay in a cache.
rm -rf "$folder"/{UserModels,Routines,packages} "$folder"/cache/pdes.*
"$checkout/deploy/pack.sh" "$folder/packages" >/dev/null
publish UserModels "$tests/Pdes.UserModels" content
if [[ -d $checkout/examples/routines ]]; then publish Routines "$checkout/examples/routines" routines; fi
echo "$folder"
