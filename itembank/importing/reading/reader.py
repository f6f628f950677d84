"""The files of one import, read into records. Nothing here looks at the bank's items."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import pairwise

from itembank import conditions
from itembank.errors import UserError
from itembank.importing import names
from itembank.importing.cells import is_blank, listed
from itembank.importing.columns.detection import choose_layout
from itembank.importing.columns.leftovers import warnings_about
from itembank.importing.columns.matching import Columns, Mapping
from itembank.importing.columns.misreadings import (
    refuse_questions_without_header,
    refuse_rows_of_steps,
    set_aside_misreadings,
)
from itembank.importing.columns.opening import open_items
from itembank.importing.files.opening import File, with_header
from itembank.importing.files.tables import Row, Table, read_rows
from itembank.importing.layouts import LAYOUTS
from itembank.importing.layouts.base import Layout
from itembank.importing.names import ATTRIBUTE, IGNORED, STIMULUS_ATTRIBUTE, is_attribute, is_parameter, name_key
from itembank.importing.questions.images import Images
from itembank.importing.questions.opening import Questions, open_questions
from itembank.importing.reading.question_records import USAGE_DATA, records_of
from itembank.importing.reading.records import Record, merge_repeats
from itembank.importing.reading.rows import MARKDOWN, PLAIN, RecordReader, read_model
from itembank.importing.report import Report

SUMMARIES = ("mean", "average", "median", "sd", "stdev", "standarddeviation", "min", "max", "sum", "total", "平均")
# Rows of means and the like are looked for among this many, at the end of a table.
SUMMARY_ROWS = 8
# Far either side of any D in use; past them, the number is something else.
LEAST_SCALE, GREATEST_SCALE = 0.01, 100
STIMULUS_FIELDS = {"title": "stimulus_title", "text": "stimulus_text", "passage": "stimulus_text"}
KEY_STYLES = LETTERS, TEXT, FROM_1, FROM_0 = "letters", "text", "from-1", "from-0"
ON_CONFLICT = UPDATE, ADD = "update", "add"


@dataclass(frozen=True)
class Options:
    """The options of `import_bank`."""

    scale: float | None = None
    layout: str = ""
    mapping: Mapping = ()
    where: str = ""
    model: str = ""
    encoding: str = ""
    sheet: str = ""
    activate: bool = False
    keys: str = ""
    text: str = ""
    on_conflict: str = ""
    attributes: File | None = None
    stimuli: File | None = None
    enemies: File | None = None


@dataclass
class Reading:
    report: Report = field(default_factory=Report)
    # Kept even if reading fails, so that a preview can show what there is to correct.
    columns: Columns | None = None
    layout: Layout = LAYOUTS["standard"]
    # The D of the parameters, where the user or the file gave it.
    scale: float | None = None
    records: dict[str, Record] = field(default_factory=dict)
    attribute_records: dict[str, Record] = field(default_factory=dict)
    stimulus_records: dict[str, Record] | None = None
    enemy_table: tuple[str, Table] | None = None
    # The data and content type of each image that the bank lacks, by name.
    images: dict[str, tuple[bytes, str]] = field(default_factory=dict)
    # Ids that --where left out.
    filtered: set[str] = field(default_factory=set)
    guessed_ids: bool = False
    # The model of items with steps, where nothing else names it.
    steps_model: str = ""
    # How keys name options, if the user or the format says; and whether the cells are plain text.
    keys: str = ""
    is_plain: bool = False

    def read(
        self,
        file: File,
        options: Options,
        *,
        bank_has_text: bool = False,
        stored_image: Callable[[str], bytes | None] = lambda name: None,
    ) -> None:
        images = Images(stored_image)
        with naming_file(file):
            if found := open_questions(file.data, images):
                self._read_questions(file, found, images, options)
            else:
                self._read_items(file, options, bank_has_text)
        if options.attributes:
            self.attribute_records = self._read_side_file(options.attributes, options, _attribute_columns)
        if options.stimuli:
            self.stimulus_records = self._read_side_file(options.stimuli, options, _stimulus_columns)
        if options.enemies:
            with naming_file(options.enemies):
                table = read_rows(options.enemies.data, encoding=_side_encoding(options.enemies, options))
            self.enemy_table = options.enemies.name, table

    def _read_questions(self, file: File, found: Questions, images: Images, options: Options) -> None:
        if options.layout or options.mapping or options.where or options.sheet:
            raise UserError(
                "This is a file of questions, and has no columns: --layout, --map and --where do not apply."
            )
        if options.keys or options.text:
            raise UserError("A file of questions says how to read its keys and texts: --keys and --text do not apply.")
        self.layout, self.images, self.keys = USAGE_DATA, images.new, LETTERS
        self.report.notes += [f"{file.name}: {found.format}. Each question counts as a row.", *found.notes]
        records = records_of(file.name, found.questions, images, self.report)
        self.set_records({record.code: record for record in records}, options.scale)

    def _read_items(self, file: File, options: Options, bank_has_text: bool) -> None:
        table = open_items(file, layout=options.layout, encoding=options.encoding, sheet=options.sheet)
        self.columns = columns = Columns(table, bank_has_text=bank_has_text)
        columns.apply(options.mapping)
        if not table.layout:
            refuse_questions_without_header(columns)
            set_aside_misreadings(columns)
        columns.settle()
        self.layout = choose_layout(columns, options.layout)
        refuse_rows_of_steps(columns)
        notes = self.report.notes
        notes += [f"{file.name}: {table.description}, {self.layout.name} layout. {columns.describe()}"]
        notes += [*table.notes, *columns.notes, *warnings_about(columns)]
        self._check_ids(columns)
        if options.scale and not any(map(is_parameter, columns.fields)) and not columns.doubted:
            notes.append("Warning: no column holds parameters. If some do, name them, as in --map a=COLUMN b=COLUMN.")
        self.keys, self.is_plain = options.keys, options.text == PLAIN
        if columns.has_distractors:
            notes.append("The correct answer was put among the distractors, at a place that differs from item to item.")
            self.keys = LETTERS
        text = options.text or MARKDOWN * columns.is_export
        reader = RecordReader(file.name, columns, self.layout, self.report, _steps_model(options.model), text)
        rows = [(place, row) for place, row in enumerate(table.rows, 1) if not all(map(is_blank, row.cells))]
        _mark_summaries(columns)
        if options.where:
            rows = self._filter(rows, reader, options.where)
        self.set_records(merge_repeats((reader.read(place, *row) for place, row in rows), self.report), options.scale)

    def set_records(self, records: dict[str, Record], scale: float | None) -> None:
        self.records = records
        self.scale = _file_scale(records, self.layout, scale)
        unnamed = [given.steps for record in records.values() if not (given := record.given).model + given.steps_of]
        if any(low >= high for steps in unnamed for low, high in pairwise(steps)):
            self.steps_model = "GPCM"

    def _check_ids(self, columns: Columns) -> None:
        if ids := columns.holding("id"):
            if not columns.values(ids[0]):
                raise UserError(f"The id column, {columns.table.label(ids[0])}, is empty. Name one: --map id=COLUMN.")
            self.guessed_ids = columns.ids_are_places
        elif columns.has_text or any(map(is_parameter, columns.fields)):
            self.guessed_ids = not columns.numbers_rows
            self.report.notes.append(
                "No column holds ids, so the items are numbered in order. If one does, give --map id=COLUMN."
            )
        else:
            found = listed(filter(None, columns.table.header))
            raise UserError(
                (f"No column is an id, a parameter or a question: {found}. " if found else "The file has no header. ")
                + "Name the columns, by header or by letter, as in --map id=A a=B b=C."
            )

    def _filter(self, rows: list[tuple[int, Row]], reader: RecordReader, where: str) -> list[tuple[int, Row]]:
        assert self.columns
        table, fields = self.columns.table, self.columns.fields
        # A column answers to its header, and else to its field.
        named = {name.removeprefix(ATTRIBUTE): column for column, name in enumerate(fields) if name != IGNORED}
        headers = {table.label(column): column for column in range(len(fields))}
        taken = set(map(str.lower, headers))
        named = {name: column for name, column in named.items() if name.lower() not in taken} | headers
        records = [{name: reader.values_in(row.cells, column) for name, column in named.items()} for _, row in rows]
        ids = [name for name, column in named.items() if fields[column] == "id"]
        measures = [name for name, column in named.items() if is_parameter(fields[column])]
        try:
            conditions.check_limits(where)
            wanted = conditions.parse(where).matches(conditions.Table(records, noun="row", ids=ids, measures=measures))
        except UserError as error:
            raise UserError(f"--where: {error}") from error
        if not wanted.any():
            raise UserError("No row matches --where.")
        left_out = [record for record, is_wanted in zip(records, wanted, strict=True) if not is_wanted]
        self.filtered = {item_code for record in left_out for name in ids for item_code in record[name]}
        self.report.notes.append(f"--where matches {wanted.sum():,} of {len(rows):,} rows.")
        return [row for row, is_wanted in zip(rows, wanted, strict=True) if is_wanted]

    def _read_side_file(
        self, file: File, options: Options, find: Callable[[Columns, Options], None]
    ) -> dict[str, Record]:
        with naming_file(file):
            table = with_header(read_rows(file.data, encoding=_side_encoding(file, options)))
            columns = Columns(table)
            find(columns, options)
            columns.settle()
            if not columns.holding("id"):
                raise UserError("No column holds ids. Give the column of ids the header id.")
        self.report.notes += [f"{file.name}: {table.description}. {columns.describe()}", *table.notes, *columns.notes]
        reader = RecordReader(file.name, columns, LAYOUTS["standard"], self.report, text=options.text or MARKDOWN)
        return merge_repeats((reader.read(0, *row) for row in table.rows), self.report)


def _mark_summaries(columns: Columns) -> None:
    """A row of means under a table would otherwise become an item."""
    ids = columns.holding("id")
    stems = columns.holding("stem")
    if ids and not columns.holding("status") and (stems or any(map(is_parameter, columns.fields))):
        for number, cells in columns.table.rows[-SUMMARY_ROWS:]:
            has_question = any(cells[one] for one in stems if one < len(cells))
            if name_key("".join(cells[ids[0] : ids[0] + 1])) in SUMMARIES and not has_question:
                columns.table.faults[number] = "The row seems to summarise the items above it. Delete it."


def _side_encoding(file: File, options: Options) -> str:
    """--encoding is given for one file, and would garble another that is plainly UTF-8."""
    with suppress(UnicodeDecodeError):
        if not file.data.decode().isascii():
            return ""
    return options.encoding


def _attribute_columns(columns: Columns, options: Options) -> None:
    own_ids = [reference.lower() for name, reference in options.mapping if name == "id"]
    for column, name in enumerate(columns.fields):
        if columns.table.header[column].lower() in own_ids and not columns.holding("id"):
            columns.apply([("id", f"#{column + 1}")])
        elif name not in ("id", "stimulus", "enemies") and not is_attribute(name):
            columns.make_attribute(column)


def _stimulus_columns(columns: Columns, options: Options) -> None:
    for column, name in enumerate(columns.fields):
        header = name_key(columns.table.header[column])
        if name == "stimulus" and (header != "passage" or column == 0):
            columns.apply([("id", f"#{column + 1}")])
        elif name.startswith(STIMULUS_ATTRIBUTE):
            columns.fields[column] = ATTRIBUTE + name.removeprefix(STIMULUS_ATTRIBUTE)
        elif header in STIMULUS_FIELDS:
            columns.fields[column] = STIMULUS_FIELDS[header]
        elif name not in ("id", *STIMULUS_FIELDS.values()) and not is_attribute(name):
            columns.make_attribute(column)


def _steps_model(name: str) -> str:
    if name and names.MODELS.get(name_key(name)) not in ("PCM", "GPCM", "GRM"):
        raise UserError("--model names the model of items with steps: PCM, GPCM or GRM.")
    return read_model(name) if name else ""


def _file_scale(records: dict[str, Record], layout: Layout, asked: float | None) -> float | None:
    stated = {scale for record in records.values() if (scale := record.values.pop("scale", None)) is not None}
    claims = {f"the file says D = {scale:g}": scale for scale in sorted(stated)[:3]}
    if layout.scale:
        claims[f"the {layout.name} layout always uses D = {layout.scale:g}"] = layout.scale
    if asked is not None:
        claims[f"--scale says {asked:g}"] = asked
    for claim, scale in claims.items():
        if not (math.isfinite(scale) and LEAST_SCALE <= scale <= GREATEST_SCALE):
            raise UserError(f"The scale constant D is a number such as 1, 1.7 or 1.702, but {claim}.")
    if len(set(claims.values())) > 1:
        remedy = (
            "Import each D from its own file."
            if asked is None
            else "Leave out --scale, because the file states its own D."
        )
        if asked is not None and layout.scale and not stated:
            remedy = (
                f"If the calibration's report says {asked:g}, the file is in another layout. If not, leave out --scale."
            )
        raise UserError(f"The scale constant D is ambiguous: {', but '.join(claims)}. {remedy}")
    return next(iter(claims.values()), None)


@contextmanager
def naming_file(file: File) -> Iterator[None]:
    try:
        yield
    except UserError as error:
        raise UserError(f"{file.name}: {error}") from error
