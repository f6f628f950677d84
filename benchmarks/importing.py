"""Importing a large bank, and refusing files past the limits: `python -m benchmarks.importing [ITEMS]`."""

import argparse
import csv
import random
import sys
from collections.abc import Callable, Iterator
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from PIL import Image

from benchmarks.harness import Site, print_header, print_row, scratch_site
from itembank.conf import DEFAULTS

HEADER = ["id", "a", "b", "c", "topic", "time", "question", "option A", "option B", "option C", "option D", "key"]
WORDS = ["the", "triangle", "has", "a", "side", "of", "length", "and", "its", "area", "is", "<em>not</em>", "known"]
QTI_ITEM = """<assessmentItem xmlns="http://www.imsglobal.org/xsd/imsqti_v2p1" identifier="{name}" title="{name}">
<responseDeclaration identifier="RESPONSE" cardinality="single" baseType="identifier">
<correctResponse><value>{key}</value></correctResponse></responseDeclaration>
<itemBody><p>{words} <math xmlns="http://www.w3.org/1998/Math/MathML"><mfrac><mn>{n}</mn><mi>x</mi></mfrac></math>.</p>
{image}<choiceInteraction responseIdentifier="RESPONSE" maxChoices="1">{choices}</choiceInteraction></itemBody>
</assessmentItem>"""


def rows(items: int, seed: int) -> Iterator[list[object]]:
    draw = random.Random(seed)
    for n in range(items):
        parameters = [round(value, 4) for value in (draw.uniform(0.4, 2), draw.gauss(), draw.uniform(0, 0.3))]
        question = [f"What is the sum of {n} and 17?", *(n + more for more in (17, 7, 27, 71)), "A"]
        yield [f"I{n:06}", *parameters, f"topic {n % 12}", 30 + n % 90, *question]


def write_csv(path: Path, items: int, seed: int) -> Path:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([HEADER, *rows(items, seed)])
    return path


def write_xlsx(path: Path, items: int) -> Path:
    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet()
    for row in [HEADER, *rows(items, 0)]:
        sheet.append(row)
    workbook.save(path)
    return path


def write_package(path: Path, items: int, seed: int) -> Path:
    """QTI 2.1 as another system would write it: each item has a formula, and every fifth an image."""
    draw, resources, usage = random.Random(seed), [], []
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for n in range(items):
            name, image = f"Q{n:06}", ""
            if n % 5 == 0:
                Image.frombytes("L", (100, 80), draw.randbytes(8000)).save(file := BytesIO(), "PNG")
                archive.writestr(f"images/{name}.png", file.getvalue())
                image = f'<p><img src="../images/{name}.png" alt="A figure"/></p>'
            words = " ".join(draw.choices(WORDS, k=60))
            choices = (f'<simpleChoice identifier="{one}">{draw.random():.4f} cm</simpleChoice>' for one in "ABCD")
            parts = {"name": name, "words": words, "n": n, "image": image, "choices": "".join(choices)}
            archive.writestr(f"items/{name}.xml", QTI_ITEM.format(key=draw.choice("ABCD"), **parts))
            resources.append(f'<resource identifier="{name}" type="imsqti_item_xmlv2p1" href="items/{name}.xml"/>')
            usage += [
                f'<ordinaryStatistic name="{term}"><targetObject identifier="{name}"/><value>{value:.4f}</value>'
                "</ordinaryStatistic>"
                for term, value in (("A-Param", draw.uniform(0.4, 2)), ("B-Param", draw.gauss()))
            ]
        archive.writestr("imsmanifest.xml", f"<manifest><resources>{''.join(resources)}</resources></manifest>")
        archive.writestr("usage.xml", f"<usageData>{''.join(usage)}</usageData>")
    return path


def measure_package(site: Site, items: int, seed: int) -> None:
    package = write_package(site.home / "package.zip", items, seed)
    timing = site.manage("import_bank", package, "--bank", f"qti-{seed}", "--scale", 1.7)
    if f"{items:,} items created" not in timing.output:
        sys.exit(f"Not every item was imported:\n{timing.output}")
    print_row(f"A QTI package of {items:,} items, seed {seed}", f"{timing.seconds:.1f} s, {timing.megabytes:.0f} MB")


def write_padded_workbook(path: Path) -> None:
    with ZipFile(path, "w", ZIP_DEFLATED) as archive, archive.open("xl/workbook.xml", "w") as part:
        for _ in range(DEFAULTS["MAX_UNPACKED_BYTES"] // 2**20 + 1):
            part.write(b" " * 2**20)


OVERSIZED: dict[str, Callable[[Path], object]] = {
    "file size": lambda path: path.write_bytes(b"1,2\n" * (DEFAULTS["MAX_FILE_BYTES"] // 4 + 1)),
    "unpacked size": write_padded_workbook,
    "rows": lambda path: path.write_bytes(b"1,2\n" * (DEFAULTS["MAX_FILE_BYTES"] // 4)),
    "columns": lambda path: path.write_bytes((b"1," * 20_000 + b"\n") * 1000),
}


def measure(site: Site, items: int) -> None:
    first = write_csv(site.home / "first.csv", items, 0)
    for case, path, bank in [
        ("new items, CSV", first, "csv"),
        ("items again, unchanged", first, "csv"),
        ("items recalibrated", write_csv(site.home / "second.csv", items, 1), "csv"),
        ("new items, xlsx", write_xlsx(site.home / "first.xlsx", items), "xlsx"),
    ]:
        timing = site.manage("import_bank", path, "--bank", bank, "--scale", 1.7)
        print_row(f"{items:,} {case}", f"{timing.seconds:.1f} s, {timing.megabytes:.0f} MB")
    for limit, write in OVERSIZED.items():
        write(path := site.home / "oversized")
        timing = site.manage("import_bank", path, "--bank", "refused", "--scale", 1.7, may_fail=True)
        if "limit" not in timing.output:
            sys.exit(f"The limit on {limit} did not hold:\n{timing.output}")
        print_row(f"Refusal past the limit on {limit}", f"{timing.seconds:.1f} s, {timing.megabytes:.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("items", nargs="?", type=int, default=50_000)
    parser.add_argument("--postgres", metavar="URL", help="A server on which to make a scratch database.")
    parser.add_argument(
        "--qti", nargs="+", type=int, metavar="SEED", help="Only QTI packages, of a tenth as many items."
    )
    arguments = parser.parse_args()
    print_header("Case", "Measured")
    with scratch_site(arguments.postgres) as site:
        for seed in arguments.qti or [1]:
            measure_package(site, arguments.items // 10, seed)
        if not arguments.qti:
            measure(site, arguments.items)
