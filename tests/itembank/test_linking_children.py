"""Links to child tables. A stimulus plays the host's question, and its items play its options or calibrations."""

import base64

import pytest

from itembank.errors import UserError
from itembank.linking import sync_bank
from itembank.linking.html_text import image_name
from itembank.models import Bank, Item, Stimulus
from tests.itembank.admin.pages import picture

pytestmark = [pytest.mark.django_db, pytest.mark.database]
OPTIONS = {"options": "items__stem", "key": "items__content_reference"}
MARKS = {"key": {"Y": True, "N": False}}
IN_ORDER = {"items": {"order": "-exposure_count"}}


@pytest.fixture
def question():
    return Stimulus.objects.create(bank=Bank.objects.create(name="host"), code="Q", text="Which?")


@pytest.fixture
def sync(settings):
    def refresh(fields=None, **more):
        fields = {"id": "code", "stem": "text", **(fields or {})}
        entry = {"model": "itembank.Stimulus", "scale": 1, "fields": fields, **more}
        settings.ITEMBANK = {"SOURCES": {"linked": entry}}
        refresh.plan = sync_bank(bank=Bank(name="linked"))
        return Item.objects.get(bank__name="linked")

    return refresh


def add(question, names, *rows):
    for place, row in enumerate(rows):
        values = dict(zip(names.split(), row, strict=True))
        Item.objects.create(bank=question.bank, stimulus=question, code=f"C{place}", **values)


def add_options(question, *rows):
    add(question, "exposure_count stem content_reference", *rows)


def test_options_keep_their_order_and_their_marks(question, sync):
    add_options(question, (1, "A", "Y"), (4, "same", "N"), (3, "same", "Y "), (2, "NA", "N"))
    item = sync(OPTIONS, related=IN_ORDER, values=MARKS)
    assert (item.options, item.key, item.kind) == (["same", "same", "NA", "A"], ["B", "D"], "multiple")


def test_a_key_that_names_a_row_is_not_taken_for_a_position(question, sync):
    add_options(question, (2, "first", ""), (1, "second", ""), (0, "third", ""))
    second = question.items.get(stem="second")
    # An option's enemy plays the foreign key to the right option.
    question.items.get(stem="third").enemies.through.objects.create(from_item=question.items.first(), to_item=second)
    assert sync({"options": "items__stem", "key": "items__enemies"}, related=IN_ORDER).key == ["B"]


def test_the_marked_rows_of_a_short_answer_are_its_answers(question, sync):
    add_options(question, (2, "Lisbon", "Y"), (1, "Porto", "N"), (0, "Lisboa", "Y"))
    item = sync(OPTIONS | {"kind": "code"}, related=IN_ORDER, values=MARKS | {"kind": {"Q": "short"}})
    assert (item.options, item.key) == ([], ["Lisbon", "Lisboa"])


@pytest.mark.parametrize(
    "more, words",
    [
        ({"values": MARKS}, 'give it the "order"'),
        ({"related": IN_ORDER}, 'Under "values", map "key"'),
        ({"related": IN_ORDER, "values": MARKS}, "Option B is blank"),
        ({"related": {"bank": {}}}, "not a relation with several rows"),
        ({"related": {"items": {"sort": "code"}}}, '"order" or "latest"'),
        ({"related": {"items": {"order": "place"}}}, "place"),
        ({"html": True}, '"html" must be a list'),
    ],
)
def test_an_error_names_its_cause(question, sync, more, words):
    add_options(question, (2, "first", "N"), (1, "", "N"), (0, "third", "Y"))
    with pytest.raises(UserError, match=words):
        sync(OPTIONS, **more)


def test_one_calibration_of_several_is_current(question, sync):
    add(question, "model a b exposure_count status", ("2PL", 1, -1, 2024, "active"), ("2PL", 1, 0.5, 2025, "draft"))
    fields, year = {"a": "items__a", "b": "items__b"}, {"year": "items__exposure_count"}
    with pytest.raises(UserError, match='rows of "items".*"filter" or "latest"'):
        sync(fields)
    for how, expected in [
        ({"related": {"items": {"latest": "exposure_count"}}}, (0.5, {"year": ["2025"]})),
        ({"related": {"items": {"filter": {"status": "active"}}}}, (-1, {"year": ["2024"]})),
        ({"filter": {"items__status": "draft"}}, (0.5, {"year": ["2025"]})),
        ({"related": {"items": {"filter": {"status": "retired"}}}}, (None, {})),
    ]:
        item = sync(fields, attributes=year, **how)
        assert (item.b, item.attributes) == expected
    with pytest.raises(UserError, match="tied"):
        sync(fields, related={"items": {"latest": "a"}})


def test_a_filter_on_tags_keeps_the_other_tags(question, sync):
    add(question, "stem", ["maths"], ["algebra"])
    item = sync(filter={"items__stem": "maths"}, attributes={"tags": "items__stem"})
    assert item.attributes == {"tags": ["algebra", "maths"]}


@pytest.mark.parametrize(
    "text, html, stem, is_warned",
    [
        ("Is <b>x</b> &lt; 2?", ["stem"], "Is **x** < 2?", False),
        ("<p>Is <b>x</b> odd?</p>", None, "Is **x** odd?", False),
        ("Is <b>x</b> odd?", None, "Is <b>x</b> odd?", True),
        ("<p>is a tag, as is <b>", [], "<p>is a tag, as is <b>", False),
        ("Is a<b and c>d?", None, "Is a<b and c>d?", False),
        ('<img alt="A plot" src="/media/plot.png">', ["stem"], "![A plot](media-plot.png)", False),
    ],
)
def test_html(question, sync, text, html, stem, is_warned):
    Stimulus.objects.update(text=text)
    assert sync(html=html).stem == stem
    assert any("HTML tags" in note for note in sync.plan.report.notes) == is_warned


def test_an_embedded_image_is_stored_and_a_video_refused(question, sync):
    data = picture()
    Stimulus.objects.update(text=f'<p><img alt="x" src="data:image/png;base64,{base64.b64encode(data).decode()}"></p>')
    sync()
    assert [bytes(image.data) for image in sync().bank.images.all()] == [data]
    Stimulus.objects.update(text="<p>Watch <video src='a.mp4'></video></p>")
    with pytest.raises(UserError, match=f"row {question.pk}, column text: It has <video>"):
        sync()


def test_two_addresses_never_name_one_image():
    addresses = ["a/fig.png", "b/fig.png", "a-fig.png", "a/fig.png?v=2", "https://example.org/a/fig.png", "a fig.png"]
    assert len(set(map(image_name, addresses))) == len(addresses)
