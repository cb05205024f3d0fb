"""Compiles the Rust in the README and the docs against the built facade, and checks their links.

python .ci/snippets.py target/debug
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

# What a snippet may use without making it. One that follows another on its page sees that one's names too.
GIVEN = """
    points: delone::geom::Points<'static>,
    sites: delone::geom::Points<'static>,
    queries: delone::geom::Points<'static>,
    half_spaces: Vec<delone::geom::HalfSpace>,
    surface: delone::geom::TriangleSurface,
"""


def function(number: int, page: Path) -> str:
    snippets = re.findall(r"^```rust\n(.*?)^```", page.read_text(), flags=re.MULTILINE | re.DOTALL)
    body = "".join(f"{{ // {page}\n{snippet}" for snippet in snippets) + "}" * len(snippets)
    return f"fn page{number}({GIVEN}) -> Result<(), Box<dyn std::error::Error>> {{\n{body}\nOk(())\n}}\n"


def anchors(page: Path) -> set[str]:
    titles = re.findall(r"^#+ (.*)", page.read_text(), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def broken_links(page: Path) -> list[str]:
    broken = []
    for name, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text()):
        target = page.parent / name if name else page
        if not target.exists() or anchor and anchor not in anchors(target):
            broken.append(f"{page}: there is no {name}#{anchor}")
    return broken


def main() -> None:
    built, pages = Path(sys.argv[1]), [Path("README.md"), *sorted(Path("docs").glob("*.md"))]
    if broken := [link for page in pages for link in broken_links(page)]:
        sys.exit("\n".join(broken))
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "snippets.rs")
        source.write_text("#![allow(unused)]\n" + "".join(function(*page) for page in enumerate(pages)))
        libraries = ["--extern", f"delone={built}/libdelone.rlib", "-L", f"dependency={built}/deps"]
        flags = ["--edition=2024", "--crate-type=lib", "--emit=metadata", "--out-dir", folder]
        sys.exit(subprocess.run(["rustc", *flags, *libraries, source], check=False).returncode)


if __name__ == "__main__":
    main()
