#!/usr/bin/env bash
# Builds Pdes.UserModels as a user would: with a checkout's packages and its template's project. Prints the program.
# usage: tests/user-models.sh [CHECKOUT]
set -euo pipefail
tests=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
checkout=$(cd "${1:-$tests/..}" && pwd)
folder=$checkout/artifacts/user-models

# A package keeps its version from build to build, so none may stay in a cache.
rm -rf "$folder"/{project,app,packages} "$folder"/cache/pdes.*
mkdir -p "$folder/project"
"$checkout/deploy/pack.sh" "$folder/packages" >/dev/null
cp "$tests"/Pdes.UserModels/*.{cs,toml} "$folder/project"
cp "$checkout/src/Pdes.Templates/content/PdesModel.csproj.template" "$folder/project/UserModels.csproj"
dotnet publish "$folder/project" --output "$folder/app" --verbosity quiet --disable-build-servers \
    -p:RestoreAdditionalProjectSources="$folder/packages" -p:RestorePackagesPath="$folder/cache" \
    -p:ImportDirectoryBuildProps=false -p:ImportDirectoryPackagesProps=false >&2
echo "$folder/app/UserModels"
