#!/usr/bin/env bash
# Uses Delone as a stranger would: from the packaged crates and from a git URL, as a library and as a command.
# The git URL gives the last commit, and the packages the files as they stand.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
# One folder of unoptimised builds serves every step, so the dependencies are compiled once.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}/install CARGO_PROFILE_DEV_DEBUG=false

cd "$root"
rm -f "$CARGO_TARGET_DIR"/package/*.crate
cargo package --workspace --locked --allow-dirty --quiet
rm "$CARGO_TARGET_DIR"/package/delone-{examples,benches,fuzz}-*.crate

cd "$outside"
mkdir crates
echo '[patch.crates-io]' >packaged.toml
for archive in "$CARGO_TARGET_DIR"/package/*.crate; do
  tar -xzf "$archive" -C crates
  name=$(basename "$archive" .crate)
  test -s "crates/$name/LICENSE-MIT" -a -s "crates/$name/LICENSE-APACHE" -a -s "crates/$name/README.md"
  [[ $name == delone-cli-* ]] || echo "${name%-*} = { path = \"$outside/crates/$name\" }" >>packaged.toml
done

# Builds and runs a program whose dependency on delone is the first argument. The others go to cargo.
library() {
  rm -rf program && cargo new --quiet --vcs none program
  echo "delone = $1" >>program/Cargo.toml
  cat >program/src/main.rs <<'RUST'
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let points = delone::sampling::shapes::Shape::sphere(2).sample(300, 1);
    delone::io::write_points("sphere.csv", &points)?;
    let shape = delone::reconstruct::Options::default().run(&points)?;
    assert!(shape.is_certified() && shape.betti_numbers() == [1, 0, 1]);
    Ok(())
}
RUST
  cargo run --quiet --manifest-path program/Cargo.toml "${@:2}"
}

command_from() {
  cargo install --quiet --debug --force --root installed "$@"
  installed/bin/delone reconstruct sphere.csv --json | grep '"certified":true' >/dev/null
}

library '"*"' --config packaged.toml
command_from --path crates/delone-cli-* --config packaged.toml
library "{ git = \"file://$root\" }"
command_from --git "file://$root" delone-cli
echo "the library and the command work from the packages and from git"
