import pytest

from itembank.models import Bank
from tests.itembank.importing.samples import near, parameters

BILOG_NUMBERS = "".join(f"{number:10.5f}" for number in (-0.6, 0.1, 1.2, 0.1, 0.5, 0.1, 0.7, 0.1, 0.2, 0.1, 0, 0))
BILOG = f"title\n\n   1   1\n   1\nX       MATHS   {BILOG_NUMBERS}             110\n"
WINSTEPS = """\
; ITEM  A trial  Jan 5 2024
;ENTRY MEASURE ST COUNT SCORE MODLSE G M NAME
     1    -.41  1  70.0  47.0    .28 1 R X
     2    1.10  1  70.0  21.0    .30   R long name
     3     .00 -3    .0    .0    .00 1 R dropped
;    4     .00 -2    .0    .0    .00 1 R unseen
"""


@pytest.mark.parametrize(
    "text, arguments, expected",
    [
        ("id,b\nX,0.5", "", ("1PL", 0.5)),
        ("id,a,b,c\nX,1.2,0.5,0", "", ("2PL", 1.2, 0.5)),
        ("ItemID,Discrimination,Difficulty,Guessing\nX,1.2,0.5,0.2", "", ("3PL", 1.2, 0.5, 0.2)),
        ("item,IRT_a,IRT_b,IRT_c,u\nX,1.2,0.5,0.2,0.9", "", ("4PL", 1.2, 0.5, 0.2, 0.9)),
        ("id,a-parameter,b (logits),b (SE),SE_a\nX,1.2,0.5,0.1,0.2", "", ("2PL", 1.2, 0.5)),
        (",Gussng,Dffclt,Dscrmn\nX,0.2,0.5,1.2", "", ("3PL", 1.2, 0.5, 0.2)),
        ("id,a,b,g,u\nX,1.2,0.5,0.2,1", "", ("3PL", 1.2, 0.5, 0.2)),
        ("id,a,b,difficulty\nX,1.2,0.5,0.71", "", ("2PL", 1.2, 0.5)),
        ("id,model,a,b,c\nX,Rasch,1,0.5,0", "", ("1PL", 0.5)),
        ("id,a,b,D\nX,1.7,0.5,1.7\n", "--scale 1.7", ("2PL", 1.7, 0.5)),
        ("id,slope,delta1,delta2\nX,1.2,-1,1", "", ("GPCM", 1.2, -1, 1)),
        ("id,alpha,beta1,beta2\nX,1.2,-1,1", "", ("GRM", 1.2, -1, 1)),
        ("id,b1,b2\nX,-1,1", "", ("PCM", -1, 1)),
        ("id,a,b1,b2\nX,1.2,1,-1", "", ("GPCM", 1.2, 1, -1)),
        ("id,a,b1,b2\nX,1.2,-1,1", "--model grm", ("GRM", 1.2, -1, 1)),
        ("id,a,b1,b2\nX,1.2,-1,", "--model GRM", ("2PL", 1.2, -1)),
        ("id,model,a,b,b1,b2\nX,graded,1.2,0.5,0,1", "", ("GRM", 1.2, 0, 1)),
        ("ID,MODEL,PAR1,PAR2\nX,1PL,0.5,", "", ("1PL", 0.5)),
        ("ID,MODEL,PAR1,PAR2,PAR3\nX,PC,0.5,-1,2", "", ("PCM", 0.5, -1, 2)),
        ("ID,MODEL,PAR1,PAR2,PAR3\nX,GPC,0.5,2,-1", "", ("GPCM", 0.5, 2, -1)),
        ("ID,MODEL,PAR1,PAR2,PAR3\nX,GR,0.5,-1,2", "", ("GRM", 0.5, -1, 2)),
        ('"","a1","d","g","u"\n"X",2,1,0.2,1', "", ("3PL", 2, -0.5, 0.2)),
        ("id,a,d\nX,2,1", "--layout mirt", ("2PL", 2, -0.5)),
        ("id,a1,d1,d2\nX,2,1,-3", "", ("GRM", 2, -0.5, 1.5)),
        ("id,a1,ak0,ak1,ak2,d0,d1,d2\nX,2,0,1,2,0,1,-3", "", ("GPCM", 2, -0.5, 2)),
        ("id,itemtype,a1,d1,d2\nX,gpcm,2,1,-3", "", ("GPCM", 2, -0.5, 2)),
        ("id,a1,d1,d2\nX,2,1,-3", "--model gpcm", ("GPCM", 2, -0.5, 2)),
        ("id,a,b,c,d\nX,1.2,0.5,0.2,0.9", "--layout catr", ("4PL", 1.2, 0.5, 0.2, 0.9)),
        ("id,alphaj,deltaj1,deltaj2\nX,1.2,-1,1", "--layout catr", ("GPCM", 1.2, -1, 1)),
        ("id,a,b,c,d1,d2\nX,1.2,0.5,0,0.3,-0.3", "--layout offsets", ("GPCM", 1.2, 0.2, 0.8)),
        ("id,a,b,d\nX,1.2,0.5,0.9", "--map attribute=d", ("2PL", 1.2, 0.5)),
        ("X,1.2,0.5\nY,1.1,0.4", "--map id=A a=B b=C", ("2PL", 1.2, 0.5)),
        ("1\tX\t1\t1\t1\t2\t0\t1\t2\n0\tG\t1\t1\t0\t0.0\t1.0", "", ("3PL", 2, -0.5, 0.5)),
        ("1\tX\t1\t1\t2\t2\t1\t2", "", ("2PL", 2, -0.5)),
        ("1\tX\t1\t1\t2\t3\t1\t-3\t2\t", "", ("GRM", 2, -0.5, 1.5)),
        (BILOG, "", ("3PL", 1.2, 0.5, 0.2)),
        (WINSTEPS, "", ("1PL", -0.41)),
        ('"; ITEM trial"\n";ENTRY","MEASURE","G","NAME"\n1,-.41,1,"X"', "", ("1PL", -0.41)),
    ],
)
def test_parameters_are_read(load, text, arguments, expected):
    items = load(text, *arguments.split(), scale=None if "--scale" in arguments else 1)
    assert parameters(items["X"]) == near(*expected)


@pytest.mark.parametrize(
    "text, arguments, words",
    [
        ("id,a,b,c,d\nX,1,0.5,0.2,1", "", "--layout catr"),
        ("id,a,b,c,d\nX,1,0.5,0.2,1", "--layout standard", "does not use column d"),
        ("id,a,d\nX,1,0.5", "", "--layout mirt"),
        ("id,slope,intercept\nX,1,0.5", "", "--layout mirt"),
        ("id,a,b,d1,d2\nX,1,0.5,0.2,-0.2", "", "--layout offsets"),
        ("id,a,b,step1,step2\nX,1,0.5,0.2,-0.2", "", "--layout offsets"),
        ("id,b,tau1,tau2\nX,0.5,0.2,-0.2", "", "--layout deviations"),
        ("id,model,par.1,par.2\nX,2PLM,1,0.5", "", "is unclear"),
        ("id,a,b1,b2\nX,1,-1,1", "", "--model"),
        ("id,difficulty\nX,1\nY,5\nZ,3", "", "--map attribute=difficulty"),
        ("id,b\nX,1.5\nY,0.5\nMean,1.0", "", "row 4: The row seems to summarise"),
        ("id,model,a,b1,b2,b3\nX,GPCM,1,-1,,1", "", "row 2, column b2"),
        ("id,model,a,b1,b2\nX,GRM,1,1,-1", "", "must increase"),
        ("id,a1,a2,d\nX,1,0.5,0", "", "second dimension"),
        ("id,a1,d1,d2\nX,1,-1,1", "", "--model GPCM"),
        ("id,a1,d\nX,0,1", "", "row 2, column a1"),
        ("id,a1,ak1,ak2,d1,d2\nX,1,1.4,2,0,1", "", "nominal"),
        ("ID,MODEL,PAR1,PAR2,PAR3\nX,2PL,1,0,0.2", "", "row 2, column PAR3"),
        ("id,difficulty,location\nX,0.7,1.2", "", "--map b=#2"),
        ("id,a,b,b\nX,1,0.7,1.2", "", "could each be b"),
        ("id,a,b\nX,1,0.5", "--map b=B", "#2 (a) or #3 (b)"),
        ("id,a,b\nX,1,0.5", "--map c=guess", 'no column "guess"'),
        ("id,a,x\nX,1,0.5", "--map dificulty=x", 'did you mean "difficulty"'),
        ("id,a,b\nX,1,0.5", "--map steepness=a", "not a field"),
        ("id,a,b\nX,1,0.5", "--map a", "FIELD=COLUMN"),
        ("id,a,b\nX,1,0.5", "--layout mirt", "does not use column b"),
        ("id,a,b\nX,1,0.5", "--layout flexmirt", "a flexMIRT row has"),
        ("X,1.2,0.5\nY,1.1,0.4", "", "--map id=A"),
        ("1\tX\t1\t2\t2\t2\t1\t2\t1", "", "2 dimensions"),
        ("1\tX\t1\t1\t3\t3\t1\t0\t2\t1\t1", "", "model 3"),
        (BILOG + "Y  MATHS 0.1 0.2 0.3", "", "row 6"),
        (WINSTEPS.replace("47.0", "99.0"), "", "has steps"),
        (WINSTEPS.replace("ITEM", "PERSON"), "", "person file"),
    ],
)
def test_a_doubt_is_refused_with_its_remedy(load, text, arguments, words):
    assert words.lower() in load.refusal(text, *arguments.split(), scale=1).lower()


def test_winsteps_names_and_items_it_did_not_estimate(load):
    items = load(WINSTEPS, scale=None)
    assert {code: item.b for code, item in items.items()} == {"X": -0.41, "long name": 1.1, "dropped": None}
    assert Bank.objects.get().scale == 1


@pytest.mark.parametrize(
    "text, words",
    [
        ("id,a_2019,b\nX,1.2,0.5", "--map a=a_2019"),
        ("id,Trennschärfe,b\nX,1.2,0.5", "--map a=Trennschärfe"),
        ("id,a,b,acerto\nX,1.2,0.5,0.2", "--map c=acerto"),
        ("id,a,b\nX,,0.5", "row 2, column a"),
        ("id,a,b\nX,1,61", "row 2, column b: b = 61 is implausibly"),
        ("id,a,b,c\nX,1,0.5", "fewer cells"),
        ("id,difficulty\n" + "".join(f"X{n},0.{n}\n" for n in range(10)), "proportions correct"),
    ],
)
def test_what_is_only_unlikely_gives_a_warning(load, text, words):
    assert load(text)
    assert any(line.startswith("Warning") and words in line for line in load.notes.splitlines())
