"""Kinds of file that people try, and that cannot be imported. Each is refused by its name, with the way out."""

import re

from itembank.errors import UserError

AS_CSV = "Save its table of items as CSV or xlsx."
AS_MOODLE_XML = "Import it into Moodle, and export the questions as Moodle XML."
SIGNATURES = {
    b"%PDF-": "a PDF document",
    b"{\\rtf": "an RTF document",
    b"$FL2": "an SPSS data file",
    b"$FL3": "an SPSS data file",
    b"<stata_dta>": "a Stata data file",
    b"SQLite format 3": "a SQLite database",
    b"RDX2\n": "an R data file",
    b"RDX3\n": "an R data file",
    b"\x1f\x8b": "compressed with gzip, as R's .rds and .RData files are",
    b"PAR1\x15": "a Parquet file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}
# Each is tried on the start of the text.
TEXTS = [
    (r"\A\s*<(?:!doctype html|html|table)\b", "an HTML page", AS_CSV),
    (r"\A\s*<(?:\?xml|[A-Za-z][\w:]*[ >][^\n]*\n\s*<)", "XML, but neither Moodle's nor QTI", AS_CSV),
    (r'\A\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:', "JSON", AS_CSV),
    (r"\A(?://.*\n|\$CATEGORY:.*\n|\s)*+::[^\n]{0,300}::", "in GIFT format", AS_MOODLE_XML),
    (r"\A[^{\t]*+(?<![,;])\{\s*(?:[=~][^{}=~]*+[=~][^{}]*+|TRUE|FALSE)\}\s*\n\n", "in GIFT format", AS_MOODLE_XML),
    (r"^B[.)] .*\n(?:[C-Z][.)] .*\n)*ANSWER: ?[A-Z]\s*$", "in Aiken format", AS_MOODLE_XML),
    (
        r"^ *\d+[.)] [^\"\n]*\n(?:[^\"\n]*\n){0,5}? *\*?(?:a[.)]|\[[ *]?\]) .*\n"
        r"(?:.*\n){0,3}? *\*?(?:b[.)]|\[[ *]?\]) ",
        "a list of numbered questions in plain text",
        "Convert it to a QTI package with text2qti, or put each question in a row of a spreadsheet.",
    ),
    (r"^ *Mplus VERSION \d", "the output of Mplus", AS_CSV),
    (r"\A\s*(?:flexMIRT\(R\)|IRTPRO Version)", "a program's report", "Import its file of parameters, or a CSV file."),
    (r"^[^\w\n]*(?:BILOG-MG V\d|PARSCALE V\d)", "a program's report", "Import its .PAR file."),
    (r"\A\s*TABLE \d+\.\d+ .*ZOU", "a Winsteps table", "Import its item file (IFILE)."),
    (r"^ *ConQuest: Generalised Item Response", "a ConQuest report", "Import its exported parameters, or a CSV file."),
    (r"^[^\S\n]*\\(?:documentclass|begin\{(?:question|tabular))", "a LaTeX document", AS_CSV),
]
HEAD_CHARACTERS = 5000


def refuse_foreign_bytes(data: bytes) -> None:
    for signature, name in SIGNATURES.items():
        if data.startswith(signature):
            raise UserError(f"The file is {name}, which cannot be imported. {AS_CSV}")


def refuse_foreign_text(text: str) -> None:
    head = text[:HEAD_CHARACTERS].replace("\r\n", "\n")
    for pattern, name, way_out in TEXTS:
        if re.search(pattern, head, re.MULTILINE | re.IGNORECASE):
            raise UserError(f"The file is {name}, which cannot be imported. {way_out}")
