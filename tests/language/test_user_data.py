"""Survey points and laboratory results, as spreadsheets save them."""

import math
import statistics

import pytest
from helpers import cli, cli_json
from pytest import approx
from scipy import stats

from slopedsl.language.program import load_file
from slopedsl.language.values import terms_of
from slopedsl.lint import lint


@pytest.fixture
def read(tmp_path):
    def read(call, table, encoding="utf-8"):
        (tmp_path / "t.csv").write_bytes(table.encode(encoding))
        (tmp_path / "a.slope").write_text(f"param it = {call}", encoding="utf-8")
        case, found = lint(load_file(tmp_path / "a.slope"))
        return f"{found[0].message}; {found[0].help}" if found else list(terms_of(case.params["it"]))

    return read


@pytest.mark.parametrize(
    "table",
    [
        "x,y\n0,1.5\n1200.5,-2\n",
        "0,1.5\r\n1200.5,-2",
        "x;y\n0;1,5\n1200,5;-2\n",
        "sep=;\nx;y\n0;1,5\n1.200,5;−2\n",
        "Survey of 12 May, section 4\n\nx\ty\n\n0\t1,5\n\t\n1 200,5\t-2\n",
        'Section 4,,\n,,\nPoint,Offset (m),Level [m NAP]\nA,0,1.5\nB,"1,200.5",-2\nExported by the survey office,,\n',
        "no,x,z\n1,0,1.5\n2,1200.5,-2\n",
        "y,x\n1.5,0\n-2,1200.5\n",
        "x,y\nm,cm\n0,150\n1200.5,-200\n",
        "# survey\n  0   1.5\n1200.5  -2\n",
        '"x","y"\n"0","1,5"\n"1200,5","-2"\n',
        "起点距（m），高程（m）\n０，1.5\n1200.5，-2\n",
    ],
)
def test_points(read, table):
    assert read('points("t.csv")', table) == approx([0, 1.5, 1200.5, -2])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk", "cp1252"])
def test_encodings(read, encoding):
    name = "粘聚力" if encoding != "cp1252" else "cohésion"
    assert read(f'column("t.csv", "{name}")', f"no;{name} (MPa)\r\n1;0,012\r\n2;0,02\r\n", encoding) == approx([12, 20])


@pytest.mark.parametrize(
    "table",
    [
        "c\n12.5\n20\n",
        "c\n12,5\n20\n",
        "Tests\nsample,phi (°),C/kPa\nBH-1,20,12.5\nBH-2,21,\nBH-3,22,n/a\nsample,phi (°),C/kPa\nBH-4,,20\n",
        "date;c\n01.02.2024;12,5 kPa\n02.02.2024;20\n",
        "# tests\n#,c\n#1,12.5\n#2,20\n",
        "C,c\n1,12.5\n2,20\n",
    ],
)
def test_column(read, table):
    assert read('column("t.csv", "c")', table) == [12.5, 20]


@pytest.mark.parametrize(
    ("call", "table", "words"),
    [
        ('column("t.csv", "c")', "no,c\n1,12\n2,1O\n", "line 3 has `1O`"),
        ('column("t.csv", "c")', "no,c\n1,12\n2,<5\n", "line 3 has `<5`"),
        ('column("t.csv", "c")', "no,c\n1,12,5\n2,13,1\n", "decimal comma"),
        ('column("t.csv", "c")', 'no,c\n1,"1,250"\n', "two ways"),
        ('column("t.csv", "c")', "no;c\n1;1.250\n", "two ways"),
        ('column("t.csv", "c")', "no,c\n1,12\n2,14\nMean,13\n", "not a measurement"),
        ('column("t.csv", "c")', "no,c (kgf/cm2)\n1,12\n", "not a unit"),
        ('column("t.csv", "c")', "c (kPa),c (psf)\n1,12\n", "several"),
        ('column("t.csv", "cohesoin")', "no,cohesion\n1,12\n", "did you mean `cohesion`"),
        ('column("t.csv", "c")', "no,c\n#1,5\nS2,20\n", "line 2 starts with `#`"),
        ('column("t.csv", "c")', "", "no column"),
        ('column("t.csv", "c")', "no,c\n", "no numbers"),
        ('points("t.csv")', "x,y,z\n0,1,2\n3,4,5\n", "which are x and y"),
        ('points("t.csv")', "x,y\n0,1\n3,\n", "line 3"),
        ('points("t.csv")', "x,y\nNaN,1\n3,4\n5,6\n", "line 2"),
        ('points("t.csv")', "x,y\n#REF!,#REF!\n3,4\n5,6\n", "line 2"),
        ('points("t.csv")', "x,depth\n0,1\n3,4\n", "depths"),
        ('points("t.csv")', "PK\x03\x04", "workbook"),
        ('points("other.csv")', "", "no such file"),
    ],
)
def test_what_is_unclear_is_named(read, call, table, words):
    assert words in read(call, table)


def test_options_settle_what_is_unclear(read):
    assert read('column("t.csv", "c", decimal = ".")', "no;c\n1;1.250\n") == [1.25]
    assert read('column("t.csv", "c", decimal = ",")', "no;c\n1;1.250\n") == [1250]
    assert read('points("t.csv", y = "z")', "x,y,z (ft)\n0,1,10\n3,4,20\n") == approx([0, 3.048, 3, 6.096])


def test_fit_has_the_moments_of_the_tests_and_is_reported(tmp_path):
    values = [18.2, 25.1, 21.7, 15.9, 30.4, 22.8, 19.5, 24.0]
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab" / "t.csv").write_text("c (kPa)\n" + "\n".join(map(str, values)))
    (tmp_path / "lab" / "c.slope").write_text('random c ~ fit(lognormal, column("t.csv", "c"))')
    (tmp_path / "a.slope").write_text('use "lab/c.slope"\nanalyze it = form(c < 12000 Pa)')
    ratio = 1 + statistics.variance(values) / statistics.mean(values) ** 2
    fitted = stats.lognorm(math.log(ratio) ** 0.5, scale=statistics.mean(values) / ratio**0.5)
    assert cli_json("run", tmp_path / "a.slope")["analyses"]["it"]["pf"] == approx(fitted.cdf(12), rel=1e-3)
    shown = ["c", "8", "15.9", "30.4", f"{stats.kstest(values, fitted.cdf).statistic:.2f}"]
    assert shown in [line.split()[:5] for line in cli("run", tmp_path / "a.slope").stdout.splitlines()]
