"""A question keeps its meaning and its key, or a warning names it and it stays a draft."""

import base64
import html
import re

import pytest

from itembank.content.markup import convert
from itembank.models import Image, Item
from tests.itembank.admin.pages import picture
from tests.itembank.importing.test_question_files import answers, moodle, quiz, zipped

PNG = base64.b64encode(picture()).decode()
HEADER = "id,question,option A,option B,option C,answer\n"


def shown(text):
    return html.unescape(re.sub("<[^>]*>", "", convert(text, str, option=True).xhtml))


def choice(text="Which?", more="", format="html", files=""):
    document = quiz(moodle("multichoice", "X", more or answers(x=100, y=0), text, files))
    return document.replace('format="html"', f'format="{format}"')


@pytest.mark.parametrize(
    ("format", "text", "stem"),
    [
        ("html", '10<span style="vertical-align: super;">3</span>', "10[3]{.sup}"),
        ("html", '<b style="font-weight:normal"><span style="font-weight:700;color:#212529">a</span> b</b>', "**a** b"),
        ("html", '<p class="MsoNormal" dir="ltr" style="margin:0;font-family:Arial">a<o:p></o:p></p>', "a"),
        ("html", "<pre>x = 1<br>  y = 2</pre>", "```\nx = 1\n  y = 2\n```"),
        ("html", "<p><code>x = 1<br>y = 2</code></p>", "```\nx = 1\ny = 2\n```"),
        ("html", "<p>if x:<br>&nbsp; &nbsp;a()</p>", "if x:\n&nbsp;&nbsp;&nbsp;a()"),
        ("html", '<div style="white-space:pre">a\n  b</div>', "a\n&nbsp;&nbsp;b"),
        ("markdown", r"H<sub>2</sub>O, $y=$x+1, \(a_1*b_1\)", r"H[2]{.sub}O, \$y=\$x+1, \(a_1*b_1\)"),
        ("plain_text", "a<b> *c*", r"a\<b> \*c\*"),
    ],
)
def test_text_keeps_its_meaning_without_a_warning(load, format, text, stem):
    item = load(choice(text, format=format), "--activate")["X"]
    assert (item.stem, item.status) == (stem, "active") and "Warning" not in load.notes


@pytest.mark.parametrize(
    ("document", "warning"),
    [
        (choice('The <span style="color: #ef4540">dog</span>'), "colour"),
        (choice("The <mark>dog</mark>"), "colour"),
        (choice('<font face="Symbol">a</font>'), "font-family"),
        (choice('<span style="text-transform: uppercase">co</span>'), "text-transform"),
        (choice('<span class="text-danger">a</span>'), "text-danger"),
        (choice("<details>a</details>"), "<details>"),
        (choice("<ol reversed><li>a</li><li>b</li></ol>"), "reversed"),
        (choice("<table><tr><td>1<br>2</td></tr></table>"), "several lines"),
        (choice('<p>if x:</p><p style="margin-left: 30px">a()</p>'), "indentation"),
        (choice('<math><mi mathcolor="red">x</mi></math>'), "mathcolor"),
        (choice('<span lang="en" class="multilang">a</span><span lang="de" class="multilang">b</span>'), "languages"),
        (choice("{mlang en}a{mlang}"), "languages"),
        (
            choice(more=answers(x=0, y=100).replace(">y<", ">1 and 2<") + "<answernumbering>123</answernumbering>"),
            "num",
        ),
        (choice(more=answers(x=100, y=0) + "<novelty>1</novelty>"), "<novelty>"),
        (choice(more=answers(x=100) + answers(x=0)), "same as another"),
        (quiz(moodle("shortanswer", "X", answers(Co=100) + "<usecase>1</usecase>")), "case-sensitive"),
        (
            quiz(
                moodle("numerical", "X", answers(**{"5": 100}) + "<units><unit><unit_name>m</unit_name></unit></units>")
            ),
            "unit",
        ),
        (HEADER + "X,What does $HOME/$USER print?,a,b,,A", "--text plain"),
        (HEADER + "X,Which?,__init__,b,,A", "--text plain"),
        (HEADER + r"X,Which?,\\server\logs,b,,A", "--text plain"),
        (HEADER + "X,体积=长*宽*高,a,b,,A", "--text plain"),
        (HEADER + 'X,"if x:\n    a()\nb()",a,b,,A', "indentation"),
        (HEADER + "X,Which?,&amp;,b,,A", "--text plain"),
        (HEADER + "X,Which?,,,,|x|", "separates answers"),
        (HEADER + "X,Which?,nil,void,NA,A", "last option, NA"),
        ("id,question,first,second,answer\nX,Which?,Oak,Tin,B", "no column was read as an option"),
    ],
)
def test_a_doubtful_item_is_named_and_stays_a_draft_with_a_comment(load, document, warning):
    item = load(document, "--activate")["X"]
    assert item.status == "draft" and re.search(f'"X": .*{warning}', load.notes)
    assert warning in item.comments.get().text
    assert load(document, "--activate")["X"].status == "draft" and item.comments.count() == 1
    assert load("id,b\nX,1", "--activate")["X"].status == "draft" and "imported with a doubt" in load.notes


@pytest.mark.parametrize(
    ("more", "key", "warning"),
    [
        (answers(a=100, b=-33.3), ["A"], "penalties"),
        (answers(a=75, b=25, c=-100) + "<single>false</single>", ["A", "B"], r"weights.*A 75%, B 25%, C -100%"),
        (answers(a=50, b=50, c=0) + "<single>false</single>", ["A", "B"], "choosing C cost nothing"),
    ],
)
def test_marks_that_change_no_key_get_only_a_warning(load, more, key, warning):
    item = load(choice(more=more), "--activate")["X"]
    assert (item.key, item.status) == (key, "active") and re.search(f'"X": .*{warning}', load.notes)


def test_a_doubtful_text_never_changes_an_active_item(load):
    def document(text):
        return choice(text, answers(x=100, y=0) + "<idnumber>X</idnumber>")

    load(document("Which word is a noun?"), "--activate")
    assert "The item is active" in load.refusal(document("Which <mark>word</mark> is the noun?"))


def test_moodles_options_take_the_questions_format_and_both_kinds_of_image_come_in(load):
    options = '<answer fraction="100"><text>a&lt;b and c&gt;d</text></answer>' + answers(y=0)
    assert list(map(shown, load(choice(more=options, format="plain_text"))["X"].options)) == ["a<b and c>d", "y"]
    old = f"{answers(x=100, y=0)}<image>p/old.png</image><image_base64>{PNG}</image_base64>"
    document = choice('<img src="@@PLUGINFILE@@/a%20b.png">', old, "markdown", f'<file name="a b.png">{PNG}</file>')
    assert load(document, bank="other")["X"].stem == "![](a-b.png)\n\n![](old.png)" and Image.objects.count() == 2


def value(text, type="identifier"):
    return f'<baseValue baseType="{type}">{text}</baseValue>'


R = '<variable identifier="R"/>'
SET = f'<setOutcomeValue identifier="SCORE">{value(1, "float")}</setOutcomeValue>'
MAP = (
    '<mapping upperBound="2"><mapEntry mapKey="A" mappedValue="1"/><mapEntry mapKey="{}" mappedValue="1"/>{}</mapping>'
)


def qti(type, correct, rules, mapping="", most=0, body=""):
    """`type` is a cardinality or a base type, and `rules` a template's name or the condition for a point."""
    is_choice = type in ("single", "multiple")
    choices = "".join(f'<simpleChoice identifier="{one}">opt {one}</simpleChoice>' for one in "ABCD")
    interaction = f'<choiceInteraction responseIdentifier="R" maxChoices="{most}">{choices}</choiceInteraction>'
    condition = f"<responseCondition><responseIf>{rules}{SET}</responseIf></responseCondition>"
    return f"""<assessmentItem identifier="X"><responseDeclaration identifier="R"
    cardinality="{type if is_choice else "single"}" baseType="{"identifier" if is_choice else type}">
    <correctResponse>{"".join(f"<value>{one}</value>" for one in correct)}</correctResponse>{mapping}
    </responseDeclaration><itemBody><p>Q?</p>{body}
    {interaction if is_choice else '<p><textEntryInteraction responseIdentifier="R"/></p>'}</itemBody>
    <responseProcessing{f">{condition}" if "<" in rules else f' template="rp/{rules}">'}</responseProcessing>
    </assessmentItem>"""


def equal(attributes):
    return f'<equal {attributes}>{R}<correct identifier="R"/></equal>'


@pytest.mark.parametrize(
    ("document", "kind", "key", "status"),
    [
        (
            qti("multiple", "AB", "map_response", MAP.format("B", '<mapEntry mapKey="C" mappedValue=".5"/>'), 2),
            "multiple",
            ["A", "B"],
            "active",
        ),
        (qti("multiple", "AB", "match_correct", MAP.format("C", "")), "multiple", ["A", "B"], "active"),
        (qti("multiple", "AB", "map_response", MAP.format("C", "")), "multiple", ["A", "C"], "draft"),
        (qti("multiple", "A", "match_correct", most=1), "single", ["A"], "active"),
        (
            qti("multiple", "", f"<match>{R}<multiple>{value('B')}{value('D')}</multiple></match>"),
            "multiple",
            ["B", "D"],
            "active",
        ),
        (qti("single", "A", f"<match>{R}{value('C')}</match>"), "single", ["C"], "draft"),
        (qti("single", "A", "<customOperator/>"), "single", ["A"], "draft"),
        (
            qti("multiple", "AB", "map_response", MAP.format("B", '<mapEntry mapKey="C" mappedValue="1"/>'), 2),
            "multiple",
            ["A", "B"],
            "draft",
        ),
        (
            qti("integer", [], f"<and><gt>{R}{value(3, 'integer')}</gt><lt>{R}{value(7, 'integer')}</lt></and>"),
            "numeric",
            ["5 ± 2"],
            "draft",
        ),
        (qti("single", "A", "own_template"), "single", ["A"], "draft"),
        (qti("single", "A", "match_correct", body="<infoControl>It is A.</infoControl>"), "single", ["A"], "draft"),
        (
            qti(
                "string",
                ["a"],
                f"<or><match>{R}{value('a', 'string')}</match><match>{R}{value('b', 'string')}</match></or>",
            ),
            "short",
            ["a", "b"],
            "active",
        ),
        (qti("string", ["a"], f'<patternMatch pattern="a+">{R}</patternMatch>'), "short", ["a"], "draft"),
        (qti("integer", ["7"], "match_correct"), "numeric", ["7"], "active"),
        (
            qti("float", ["3.14"], equal('toleranceMode="absolute" tolerance="0.01"')),
            "numeric",
            ["3.14 ± 0.01"],
            "active",
        ),
        (qti("float", ["200"], equal('toleranceMode="relative" tolerance="5 5"')), "numeric", ["200 ± 10"], "active"),
        (
            qti("float", ["3.1416"], equal('figures="3"').replace("equal", "equalRounded")),
            "numeric",
            ["3.14 ± 0.005"],
            "active",
        ),
        (
            qti("float", ["4"], f"<lt><subtract>{R}{value(4, 'float')}</subtract>{value(1, 'float')}</lt>"),
            "numeric",
            ["4"],
            "draft",
        ),
    ],
)
def test_the_key_is_what_the_response_processing_rewards(load, document, kind, key, status):
    item = load(document, "--activate")["X"]
    assert (item.kind, item.key, item.stem, item.status) == (kind, key, "Q?", status)
    assert status == "active" or '"X": ' in load.notes


@pytest.mark.parametrize(
    ("document", "said"),
    [
        (qti("single", "A", f"<or><match>{R}{value('A')}</match><match>{R}{value('C')}</match></or>"), "(A, C)"),
        (qti("float", ["4"], f"<gte>{R}{value(4, 'float')}</gte>"), "without a lower or an upper limit"),
        (quiz(moodle("shortanswer", "X", answers(**{"col*r": 100}))), "wildcard"),
        (HEADER + "X,Which vitamin?,C,D,A,C\nY,Which metal?,Oak,Tin,Wool,Tin", "--keys letters or --keys text"),
        (HEADER + "X,What is 1 + 1?,$2$,$3$,$4$,2", "--keys from-1 or --keys text"),
        (HEADER + "X,What is 8/4?,2.00,4.00,1.00,2", "--keys from-1 or --keys text"),
        (quiz(moodle("numerical", "X", answers(**{"1,000": 100}))), '"1,000"'),
        ("Which is a metal?,Oak,Tin,B\nWhich is a tree?,Oak,Tin,A", "with no header"),
        ("Quiz title: A\n\n1. Which is a metal?\na) Oak\n*b) Tin\n", "numbered questions"),
        ("item,N,xsi.item,AXsi_.Cat1,B.Cat1.Dim1\nT1,300,-0.3,-0.9,1", "TAM's table item"),
        ("id,cats,model,par.1,par.2,par.3\nW,4,GRM,1.3,-0.7,0.6", "cats says 4"),
    ],
)
def test_what_cannot_be_held_is_refused_with_its_cause(load, document, said):
    assert said in load.refusal(document, scale=1)


def test_keys_from_0_stop_the_whole_file_until_the_user_says(load):
    text = HEADER + "X,Metal?,Oak,Tin,Wool,1\nY,Tree?,Oak,Tin,Wool,0"
    assert "--keys from-0" in load.refusal(text, "--skip-invalid")
    assert [item.key for item in load(text, "--keys", "from-0").values()] == [["B"], ["A"]]


@pytest.mark.parametrize(("more", "options", "key"), [("", ["--keys=text"], "A"), ("\nY,Metal?,Oak,Tin,,B", [], "C")])
def test_a_key_that_is_a_letter_and_a_text_is_settled_by_the_user_or_the_other_rows(load, more, options, key):
    assert load(HEADER + "X,Which vitamin?,C,D,A,C" + more, *options)["X"].key == [key]
    load(load.export(), bank="again")
    assert Item.objects.get(bank__name="again", code="X").key == [key]


def test_plain_cells_are_shown_as_typed(load):
    cells = [r"echo $HOME/$USER \(a\) [b](c) &amp;", "__init__", r"C:\logs\*.txt", "NA"]
    item = load(HEADER + ",".join(["X", *cells, cells[2]]), "--text=plain", "--activate")["X"]
    assert [*map(shown, [item.stem, *item.options]), item.key, item.status] == [*cells, ["B"], "active"]


def test_markup_that_is_meant_raises_no_doubt(load):
    item = load(HEADER + r"X,Is **this** *one* $x_1^*$ or `a_b*` at \$5?,2*3*4,snake_case_name,_____,A", "--activate")
    assert item["X"].status == "active"


@pytest.mark.parametrize(
    "text",
    [
        "id,question,correct answer,distractor1,distractor2\nX,Q,Tin,Oak,Wool",
        "id,question,opa,opb,opc,answer\nX,Q,Oak,Tin,Wool,B",
        "id,Question,Answer 1,Answer 2,Answer 3,Correct answer(s)\nX,Q,Oak,Tin,Wool,2",
    ],
)
def test_other_layouts_of_options_are_single_choice(load, text):
    item = load(text)["X"]
    assert item.kind == "single" and len(item.options) == 3 and item.options["ABC".index(item.key[0])] == "Tin"


def test_the_right_answer_among_distractors_is_not_always_in_one_place(load):
    rows = "".join(f"\nX{n},Q{n},Tin,Oak,Wool,None of these" for n in range(20))
    items = load("id,question,answer,wrong 1,wrong 2,wrong 3" + rows).values()
    assert {item.key[0] for item in items} == {*"ABC"} and {item.options[-1] for item in items} == {"None of these"}


def test_numeric_keys_in_a_table(load):
    items = load("id,question,kind,key,tolerance\nX,Q,,3.14,0.01\nY,R,,2 +- 1|7,\nZ,S,,12,")
    found = [(item.kind, item.key, item.attributes) for item in items.values()]
    assert found == [("numeric", ["3.14 ± 0.01"], {}), ("numeric", ["2 ± 1", "7"], {}), ("short", ["12"], {})]
    assert load("id,tolerance\nX,5%")["X"].key == ["3.14 ± 5%"]


def test_a_question_after_a_moodle_description_is_in_doubt(load):
    document = quiz(moodle("description", "D", text="A passage."), moodle("multichoice", "X", answers(x=100, y=0)))
    assert load(document, "--skip-invalid", "--activate")["X"].status == "draft" and "A passage." in load.notes


def test_a_draft_with_two_keys_survives_an_export(load):
    load(HEADER + "X,Q,a,b,c,A")
    Item.objects.update(key=["A", "B"])
    for bank in ("bank", "other"):
        item = load(load.export(), bank=bank)["X"]
        assert (item.kind, item.key, item.status) == ("single", ["A", "B"], "draft")


def test_a_formula_keeps_its_bar_in_a_table_and_any_other_lost_cell_is_a_fault():
    table = convert("| a | b |\n|---|---|\n| $P(A|B)$ | 0.3 |\n| 5$|6$ |", str)
    assert not table.faults and "<td>0.3</td>" in table.xhtml and "<td>6$</td>" in table.xhtml
    assert "more cells" in convert("| a | b |\n|---|---|\n| x|y | 0.3 |", str).faults[0]


def canvas(ident, type, response="", conditions="", text="Q?", **fields):
    entries = "".join(
        f"<qtimetadatafield><fieldlabel>{label}</fieldlabel><fieldentry>{entry}</fieldentry></qtimetadatafield>"
        for label, entry in {"question_type": f"{type}_question", **fields}.items()
    )
    return f"""<item ident="{ident}" title="Question"><itemmetadata><qtimetadata>{entries}</qtimetadata></itemmetadata>
    <presentation><material><mattext texttype="text/html">{html.escape(text)}</mattext></material>{response}
    </presentation><resprocessing>{conditions}</resprocessing></item>"""


def earns(tests):
    feedback = '<respcondition continue="Yes"><conditionvar><other/></conditionvar></respcondition>'
    point = f"<conditionvar>{tests}</conditionvar><setvar>100</setvar>"
    return f'{feedback}<respcondition continue="No">{point}</respcondition>'


def quiz12(*items, holder="assessment"):
    return f'<questestinterop><{holder} ident="q" title="Week 1">{"".join(items)}</{holder}></questestinterop>'


LABELS = "".join(
    f'<response_label ident="{n}"><material><mattext>{n}&lt;b</mattext></material></response_label>' for n in "123"
)
LIST = f"<response_lid><render_choice>{LABELS}</render_choice></response_lid>"
BOX = '<response_str><render_fib><response_label ident="a"/></render_fib></response_str>'
ONE, TWO, THREE = (f"<varequal>{number}</varequal>" for number in (1, 2, 3))


def test_a_canvas_package(load):
    text = '<img class="equation_image" title="x^2" src="https://a.invalid/x"> <img alt="A plot" src="{}">'
    single = canvas("S", "multiple_choice", LIST, earns(TWO), text.format("$IMS-CC-FILEBASE$/Up%20loads/a.png?x=1"))
    essay = canvas("E", "essay", BOX)
    items = [
        single,
        canvas("M", "multiple_answers", LIST, earns(f"<and>{ONE}<not>{TWO}</not>{THREE}</and>")),
        canvas("P", "text_only", text="A passage."),
        canvas(
            "W",
            "short_answer",
            BOX,
            earns("<varequal>a</varequal><varequal>b</varequal>"),
            parent_stimulus_item_ident="P",
        ),
        canvas("N", "numerical", BOX, earns("<vargte>1.5</vargte><varlte>2</varlte>") + earns(THREE)),
        canvas("E in the quiz", "essay", BOX, assessment_question_identifierref="E"),
        canvas("T", "text_only", text="Loose text."),
        canvas("F", "true_false", LIST, earns(ONE)),
        canvas("U", "file_upload"),
    ]
    files = {
        "q/assessment_qti.xml": quiz12(canvas("A poorer copy", "essay", BOX)),
        "non_cc_assessments/q.xml.qti": quiz12(*items),
        "non_cc_assessments/bank.xml.qti": quiz12(essay, holder="objectbank"),
        "web_resources/Up loads/a.png": picture(),
    }
    assert '"U": It is of the type "file_upload_question"' in load.refusal(zipped(files))
    found = load(zipped(files), "--skip-invalid", "--activate")
    assert {code: (item.kind, item.key, item.status) for code, item in found.items()} == {
        "S": ("single", ["B"], "active"),
        "M": ("multiple", ["A", "C"], "active"),
        "W": ("short", ["a", "b"], "active"),
        "N": ("numeric", ["1.75 ± 0.25", "3"], "active"),
        "F": ("single", ["A"], "draft"),
        "E": ("open", [], "active"),
    }
    assert (found["S"].stem, found["S"].options[0]) == (r"\(x^2\) ![A plot](a.png)", "1<b")
    assert found["W"].stimulus.text == "A passage." and found["W"].attributes == {"category": ["Week 1"]}


def test_a_published_moodle_file_raises_no_doubt(load, test_data):
    items = load(test_data / "questions" / "mathematik2scales.xml", "--activate", scale=None)
    assert {item.status for item in items.values()} == {"active"}
