"""Exporting and importing a bank's questions in each format: `python -m benchmarks.exchange [--seeds 1 2 3]`."""

import argparse
import base64
import random
import re
import sys
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, is_zipfile

from PIL import Image

from benchmarks.harness import Site, print_header, print_row, scratch_site

FORMATS = ("qti21", "qti30", "qti12", "moodle")
WORDS = ["the", "triangle", "has", "a", "side", "of", "length", "and", "its", "area", "is", "<em>not</em>", "known"]
# Of ten questions.
KINDS = ["single"] * 5 + ["multiple"] * 2 + ["shortanswer", "numerical", "essay"]
OWN_SOURCE = re.compile(rb"<!-- itembank-source [^>]*>|(?<=>)[0-9a-f]{64} [A-Za-z0-9+/=]+(?=<)")


def question(number: int, draw: random.Random) -> str:
    """Each has 60 words and a formula, and every fifth an image of 8 kB."""
    kind, image, file = draw.choice(KINDS), "", ""
    if number % 5 == 0:
        Image.frombytes("L", (100, 80), draw.randbytes(8000)).save(data := BytesIO(), "PNG")
        image = f'<p><img src="@@PLUGINFILE@@/{number}.png" alt="A plot"></p>'
        file = f'<file name="{number}.png">{base64.b64encode(data.getvalue()).decode()}</file>'
    shares = {"single": [100, 0, 0, 0], "multiple": [50, 50, -50, -50, -50], "essay": []}.get(kind, [100])
    unit, more = (" cm", "") if len(shares) > 1 else ("", "<tolerance>0.01</tolerance>" * (kind == "numerical"))
    answers = "".join(
        f'<answer fraction="{share}"><text>{place + draw.random():.4f}{unit}</text>{more}</answer>'
        for place, share in enumerate(draw.sample(shares, len(shares)))
    )
    text = rf"<p>{' '.join(draw.choices(WORDS, k=60))} \(\frac{{{number}}}{{x}}\).</p>{image}"
    return (
        f'<question type="{"multichoice" if unit else kind}"><idnumber>Q{number}</idnumber>'
        f'<questiontext format="html"><text><![CDATA[{text}]]></text>{file}</questiontext>'
        f"<single>{str(kind != 'multiple').lower()}</single>{answers}</question>"
    )


def as_foreign(path: Path) -> Path:
    """Without our Markdown, so that its HTML is converted and its rules are run, as with another system's file."""
    copy = path.with_name(f"foreign-{path.name}")
    if not is_zipfile(path):
        copy.write_bytes(OWN_SOURCE.sub(b"", path.read_bytes()))
        return copy
    with ZipFile(path) as own, ZipFile(copy, "w", ZIP_DEFLATED) as archive:
        for name in own.namelist():
            archive.writestr(name, OWN_SOURCE.sub(b"", own.read(name)) if name.endswith(".xml") else own.read(name))
    return copy


def measure(site: Site, items: int, seed: int) -> None:
    def imported(path: Path) -> str:
        timing = site.manage("import_bank", path, "--bank", path.name)
        if f"{items:,} items created" not in timing.output:
            sys.exit(f"Not every item was imported:\n{timing.output}")
        return f"{timing.seconds:.1f} s, {timing.megabytes:.0f} MB"

    draw, first = random.Random(seed), site.home / f"{seed}.xml"
    first.write_text(f"<quiz>{''.join(question(number, draw) for number in range(items))}</quiz>")
    imported(first)
    for format in FORMATS:
        path = site.home / f"{seed}-{format}"
        timing = site.manage("export_bank", first.name, "--format", format, "--output", path)
        exported = f"{timing.seconds:.1f} s, {timing.megabytes:.0f} MB"
        size = f"{path.stat().st_size / 2**20:.0f} MB"
        print_row(format, seed, size, exported, imported(path), imported(as_foreign(path)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=5000)
    parser.add_argument("--seeds", nargs="+", type=int, default=[1])
    parser.add_argument("--postgres", metavar="URL", help="A server on which to make a scratch database.")
    arguments = parser.parse_args()
    print_header("Format", "Seed", "File", "Export", "Import of our file", "Import of another system's file")
    with scratch_site(arguments.postgres) as site:
        for seed in arguments.seeds:
            measure(site, arguments.items, seed)
