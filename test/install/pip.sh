#!/usr/bin/env bash
# pip.sh CHECKOUT BIN: installs the Python package with pip in each way, and uses it from elsewhere.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# A copy, because pip builds inside the folder that it is given.
mkdir -p "$scratch/checkout/tools" "$scratch/checkout/build/lib"
cp -r "$1/pyproject.toml" "$scratch/checkout"
cp -r "$1/tools/python" "$scratch/checkout/tools"
touch "$scratch/checkout/build/lib/libcpcIR.a"
cd "$scratch/checkout"
git init --quiet && git add . && git -c user.name=test -c user.email=test@example.com commit --quiet -m test

cd "$scratch"
for source in ./checkout ./checkout/tools/python "git+file://$scratch/checkout"; do
  rm -rf site
  /usr/bin/python3 -m pip install --quiet --no-index --no-build-isolation --target site "$source"
  [[ -d site/cpc-$("$2/cpc" --version | cut -d " " -f 2).dist-info ]]
  [[ -e site/cpc/py.typed && ! -e site/libcpcIR.a ]]
  PATH=$2:$PATH PYTHONPATH=site /usr/bin/python3 -c 'import cpc; assert cpc.solve("p\nx 2..3\nx\n")["x"] == 2'
done
