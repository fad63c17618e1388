#!/usr/bin/env python3
"""Gathers the licences of all that is linked into a program.

scripts/notices.py                  rewrite the notice that export writes beside each game
scripts/notices.py --check          fail if that notice is out of date
scripts/notices.py PACKAGE          print the notice of another program, such as ashlar-editor
"""

import argparse
import json
import re
import subprocess
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NOTICE = ROOT / "editor" / "player-licenses.txt"
TARGETS = ["x86_64-unknown-linux-gnu", "x86_64-pc-windows-msvc", "aarch64-apple-darwin"]

# Of a choice of licences, the first here is taken. Any other needs a person's decision, so it stops the script.
# Each has words by which its text is known.
ACCEPTED = {
    "MIT": "permission is hereby granted, free of charge, to any person obtaining a copy of this software",
    "Apache-2.0": "terms and conditions for use, reproduction, and distribution",
    "BSD-3-Clause": "to endorse or promote products",
    "BSD-2-Clause": "redistribution and use in source and binary forms",
    "ISC": "permission to use, copy, modify, and/or distribute this software",
    "Zlib": "altered source versions must be plainly marked",
    "BSL-1.0": "boost software license",
    "CC0-1.0": "cc0 1.0 universal",
    "Unicode-3.0": "unicode license v3",
    "MPL-2.0": "mozilla public license version 2.0",
}

# Work of others that a crate carries inside it: what it is, its licence, and the crate and file that state it.
CARRIED = {
    "epaint_default_fonts": [
        ("the font Hack", "MIT and Bitstream Vera", "epaint_default_fonts", "fonts/Hack-Regular.txt"),
        ("the font Ubuntu, copyright 2011 Canonical Ltd", "Ubuntu-font-1.0", "epaint_default_fonts", "fonts/UFL.txt"),
        ("the font Noto Emoji, copyright 2013 Google Inc.", "OFL-1.1", "epaint_default_fonts", "fonts/OFL.txt"),
        ("emoji-icon-font", "MIT", "epaint_default_fonts", "fonts/emoji-icon-font-mit-license.txt"),
    ],
    "gilrs": [("SDL_GameControllerDB", "Zlib", "gilrs", "SDL_GameControllerDB/LICENSE")],
    "meshopt": [("meshoptimizer", "MIT", "meshopt", "vendor/src/meshoptimizer.h")],
    "mlua-sys": [("Lua 5.4", "MIT", "lua-src", "lua-5.4.*/lua.h")],
    "shaderc-sys": [
        ("shaderc and SPIRV-Tools", "Apache-2.0", "shaderc-sys", "build/shaderc/LICENSE"),
        ("glslang", "several licences", "shaderc-sys", "build/glslang/LICENSE.txt"),
    ],
    "spirv-cross-sys": [("SPIRV-Cross", "Apache-2.0", "spirv-cross-sys", "native/SPIRV-Cross/LICENSE")],
    "tracing-core": [("spin", "MIT", "tracing-core", "src/spin/LICENSE")],
    "wayland-protocols": [("the Wayland protocols", "MIT", "wayland-protocols", "protocols/COPYING")],
    "zstd-sys": [("Zstandard", "BSD-3-Clause", "zstd-sys", "zstd/LICENSE")],
}
# These are listed by their fonts, above.
FONT_LICENSES = {"OFL-1.1", "Ubuntu-font-1.0"}

HEAD = """\
This program is made with Ashlar, and contains the works listed below. Each group is followed by the licence under
which it is used here. The list covers Linux, Windows and macOS, so a build for one system lacks some of them.

The works under the Mozilla Public License 2.0 are unchanged. Their source code is at the address given with each.
"""
COPYRIGHT = re.compile(r"^\s*(copyright\s*(\(c\)|©|\d)|©)", re.IGNORECASE)


@dataclass(frozen=True)
class Work:
    title: str
    license: str
    text: str
    credit: str = ""


def cargo(*arguments: str) -> str:
    command = ["cargo", *arguments, "--locked"]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def linked(package: str) -> set[tuple[str, str]]:
    """The names and versions of the crates whose code ends up in the package's program."""
    targets = [f"--target={target}" for target in TARGETS]
    tree = cargo("tree", "--package", package, "--edges=normal,no-proc-macro", "--prefix=none", *targets)
    return {(words[0], words[1].removeprefix("v")) for words in map(str.split, tree.splitlines()) if words}


def read(path: Path) -> str:
    text = path.read_text(encoding="utf-8-sig", errors="replace")
    if path.suffix == ".h":
        comment = next(it for it in re.findall(r"/\*.*?\*/", text, re.DOTALL) if "Permission is hereby" in it)
        text = re.sub(r"^ ?/?\*+/? ?", "", comment, flags=re.MULTILINE)
    return textwrap.dedent("\n".join(line.rstrip() for line in text.splitlines())).strip("\n")


def gist(text: str) -> str:
    """What is left of a text without its layout."""
    return re.sub(r"\W", "", text.lower())


def chosen(crate: str, expression: str) -> list[str]:
    """One licence from each choice in an SPDX expression."""
    licenses = []
    for choice in expression.split(" AND "):
        if choice in FONT_LICENSES:
            continue
        offered = re.split(r"\s+OR\s+|\s*/\s*", choice.strip("()"))
        license = next((it for it in ACCEPTED if it in offered), None)
        if license is None:
            sys.exit(f"{crate}: none of `{choice}` is a licence that this script accepts")
        licenses.append(license)
    return licenses


def own_text(folder: Path, license: str) -> str | None:
    named = (it for it in folder.iterdir() if re.match("licen[cs]e|copying", it.name, re.IGNORECASE))
    files = sorted(file for it in named for file in (it.iterdir() if it.is_dir() else [it]))
    return min((text for text in map(read, files) if gist(ACCEPTED[license]) in gist(text)), key=len, default=None)


def split_copyright(text: str) -> tuple[list[str], str]:
    lines = text.splitlines()
    notices = [it.strip() for it in lines if COPYRIGHT.match(it)]
    rest = "\n".join(it for it in lines if not COPYRIGHT.match(it))
    return notices, re.sub(r"\n{3,}", "\n\n", rest).strip("\n")


def works(package: str) -> list[Work]:
    platforms = [f"--filter-platform={target}" for target in TARGETS]
    everything = json.loads(cargo("metadata", "--format-version=1", *platforms))["packages"]
    wanted = linked(package)
    crates = [it for it in everything if (it["name"], it["version"]) in wanted and it["source"]]
    crates.sort(key=lambda it: (it["name"], it["version"]))
    folders = {it["name"]: Path(it["manifest_path"]).parent for it in [*everything, *crates]}

    mit = split_copyright(read(ROOT / "LICENSE-MIT"))[1]
    standard = {"MIT": mit, "Apache-2.0": read(ROOT / "LICENSE-APACHE")}
    found = [
        Work("Ashlar", "MIT", read(ROOT / "LICENSE-MIT")),
        Work("The Rust standard library", "MIT", mit, "Copyright (c) The Rust Project Contributors"),
    ]
    for crate in crates:
        name, folder = crate["name"], Path(crate["manifest_path"]).parent
        title = f"{name} {crate['version']}  {crate['repository'] or crate['homepage'] or ''}".strip()
        authors = ", ".join(re.sub(r"\s*<.*", "", it) for it in crate["authors"]) or f"the authors of {name}"
        for license in chosen(name, crate["license"] or "no stated licence"):
            text = own_text(folder, license)
            # Many crates name their licence and leave its text out.
            others = (own_text(Path(it["manifest_path"]).parent, license) for it in crates)
            stand_in = standard.get(license) or text or split_copyright(next(filter(None, others), ""))[1]
            if not stand_in:
                sys.exit(f"{name}: no crate has the text of {license}")
            notices = split_copyright(text or "")[0]
            if license == "Apache-2.0" or text is None:
                found.append(Work(title, license, stand_in, "\n".join(notices) or f"By {authors}"))
            else:
                found.append(Work(title, license, text, "" if notices else f"By {authors}"))
        found += [Work(f"The notice of {name}", "notice", read(it)) for it in sorted(folder.glob("NOTICE*"))]
        for work, license, holder, pattern in CARRIED.get(name, []):
            found.append(Work(f"In {name}: {work}", license, read(max(folders[holder].glob(pattern)))))
    return found


def notice(package: str) -> str:
    groups: dict[tuple[str, str], tuple[str, list[str]]] = {}
    for work in works(package):
        # A file that holds several licences keeps each copyright beside its own.
        notices, text = split_copyright(work.text) if work.license in ACCEPTED else ([], work.text)
        terms = text[text.lower().find("permission is hereby") :] if work.license == "MIT" else text
        is_plain = len(gist(text)) - len(gist(terms)) <= len("themitlicensemit")
        lines = groups.setdefault((work.license, gist(terms if is_plain else text)), (text, []))[1]
        lines += [work.title, *(f"    {it}" for it in notices + work.credit.splitlines())]
    sections = [
        "\n".join(["=" * 80, license, "", *lines, "", text, ""])
        for (license, _), (text, lines) in sorted(groups.items(), key=lambda it: (it[0][0], -len(it[1][1]), it[0][1]))
    ]
    return "\n".join([HEAD, *sections])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("package", nargs="?")
    parser.add_argument("--check", action="store_true")
    arguments = parser.parse_args()
    text = notice(arguments.package or "ashlar-game").encode()
    if arguments.package:
        sys.stdout.buffer.write(text)
    elif not arguments.check:
        NOTICE.write_bytes(text)
    elif NOTICE.read_bytes().replace(b"\r\n", b"\n") != text:
        sys.exit(f"{NOTICE.relative_to(ROOT)} is out of date; run scripts/notices.py")


if __name__ == "__main__":
    main()
