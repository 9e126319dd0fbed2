"""Workbooks, drawings, surveys on a map, and tables of blocks. Each file is made here."""

import math
import zipfile

import ezdxf
import openpyxl
import pytest
import xlwt
from helpers import cli, cli_json, run
from odf import opendocument, table, text
from pytest import approx

from slopedsl.language import limits

ROWS = [["Triaxial tests"], [], ["Stratum", "c (kPa)"], ["Fill", 12.5], ["Clay", 30], ["Fill", 1.25], ["Fill", -999]]
BANK = [(-20, 0), (0, 0), (20, 10), (45, 10)]
FLAT_BANK = [value for point in BANK for value in point]


def save_workbook(path, sheets):
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
    elif path.suffix == ".xls":
        book = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for cell in ((down, across, one) for down, row in enumerate(rows) for across, one in enumerate(row)):
                sheet.write(*cell)
    else:
        book = opendocument.OpenDocumentSpreadsheet()
        for name, rows in sheets.items():
            book.spreadsheet.addElement(sheet := table.Table(name=name))
            for row in rows:
                sheet.addElement(line := table.TableRow())
                for one in row or [""]:
                    kind = {"valuetype": "string"} if isinstance(one, str) else {"valuetype": "float", "value": one}
                    line.addElement(cell := table.TableCell(**kind))
                    cell.addElement(text.P(text=str(one)))
    book.save(str(path))


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_workbook(read, tmp_path, suffix):
    save_workbook(tmp_path / f"w.{suffix}", {"Cover": [["Site 4"]], "Tests": ROWS, "Survey": [["x", "y"], *BANK]})
    call = f'column("w.{suffix}", "c", where = ("Stratum", "Fill"), missing = [-999])'
    assert read(call) == [12.5, 1.25]
    assert read(f'points("w.{suffix}", sheet = "survey")') == FLAT_BANK
    assert "did you mean `Tests`" in read(f'column("w.{suffix}", "c", sheet = "Test")')


def test_two_sheets_that_would_do_need_a_name(read, tmp_path):
    save_workbook(tmp_path / "w.xlsx", {"A": ROWS[:6], "B": ROWS[:5]})
    assert "`A` or `B`" in read('column("w.xlsx", "c")')


def test_per_cent_that_may_be_fractions_is_doubted(read, tmp_path):
    save_workbook(tmp_path / "w.xlsx", {"A": [["w (%)"], [0.25], [0.3]]})
    assert "fractions" in read('column("w.xlsx", "w")')


def test_reach_from_a_workbook(tmp_path):
    save_workbook(tmp_path / "w.xlsx", {"Notes": [["none"]], "Reach": [["name", "crest_cm"], ["A", 700], ["B", 600]]})
    (tmp_path / "a.slope").write_text("param crest = 8 m\nrandom h ~ normal(5 m, 1 m)\nanalyze it = form(h > crest)")
    reach = cli_json("run", tmp_path / "a.slope", "--table", tmp_path / "w.xlsx")["reach"]
    assert [one["beta"] for one in reach["ranking"]] == approx([1, 2]) and reach["table"]["form"] == "sheet `Reach`"


def test_workbooks_past_the_limits_or_damaged_are_refused(read, tmp_path):
    call, path = 'column("w.xlsx", "c")', tmp_path / "w.xlsx"
    book = openpyxl.Workbook()
    book.active["A1"], book.active["ZZ5000"] = "c", 1
    book.save(path)
    assert "cells" in read(call)
    path.write_bytes(path.read_bytes()[:-200])
    assert "damaged" in read(call)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(limits.UNPACKED_BYTES + 1))
    assert "unpacks to more" in read(call)
    path.write_bytes(b"PK\x03\x04" + bytes(limits.BINARY_BYTES))
    assert "larger than 20 MB" in read(call)


@pytest.fixture
def drawing():
    return ezdxf.new(units=6)


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_drawn_line_comes_from_its_pieces_in_the_drawings_unit(read, tmp_path, form):
    drawing = ezdxf.new(units=4)
    space, points = drawing.modelspace(), [(1000 * x, 1000 * y) for x, y in BANK]
    space.add_line(points[3], points[2], dxfattribs={"layer": "Ground"})
    space.add_lwpolyline(points[:3], dxfattribs={"layer": "Ground"})
    space.add_text("crest", dxfattribs={"layer": "Ground"})
    space.add_lwpolyline([(0, 0), (9000, 0), (9000, 2000)], close=True, dxfattribs={"layer": "Lens"})
    drawing.saveas(tmp_path / "d.dxf", fmt=form)
    assert read('points("d.dxf", layer = "GROUND")') == approx(FLAT_BANK)
    assert read('points("d.dxf", layer = "lens")') == approx([0, 0, 9, 0, 9, 2])
    assert "which layer" in read('points("d.dxf")')


def test_frame_of_a_spline_is_no_part_of_its_line(read, tmp_path, drawing):
    line = drawing.modelspace().add_polyline2d([(5, 9), *BANK], dxfattribs={"flags": 4})
    line.vertices[0].dxf.flags = 16
    drawing.saveas(tmp_path / "d.dxf")
    assert read('points("d.dxf")') == FLAT_BANK


def test_blocks_are_placed_and_arcs_followed(read, tmp_path, drawing):
    drawing.blocks.new("bank").add_lwpolyline([(0, 0, -1), (10, 0, 0)], format="xyb")
    drawing.modelspace().add_blockref("bank", (100, 5), dxfattribs={"layer": "G", "xscale": 2, "yscale": 2})
    drawing.saveas(tmp_path / "d.dxf")
    found = read('points("d.dxf", layer = "G")')
    assert [math.dist(point, (110, 5)) for point in zip(found[::2], found[1::2], strict=True)] == approx(
        [10] * (len(found) // 2), rel=1e-3
    )
    assert max(found[1::2]) == approx(15, abs=0.01)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ([BANK[:2], BANK[2:]], "do not join"),
        ([BANK, [(0, 0), (0, -5)]], "branch"),
        ([[(0, 0, 0), (10, 5, 1), (20, 9, 7)]], "three dimensions"),
    ],
)
def test_unclear_drawing_is_refused(read, tmp_path, drawing, lines, words):
    for line in lines:
        drawing.modelspace().add_polyline3d(line)
    drawing.saveas(tmp_path / "d.dxf")
    assert words in read('points("d.dxf")')


def test_drawing_with_a_templates_unit_or_cut_short_is_refused(read, tmp_path):
    drawing, path = ezdxf.new(units=4), tmp_path / "d.dxf"
    drawing.modelspace().add_lwpolyline(BANK)
    drawing.saveas(path)
    assert "0.065 m wide" in read('points("d.dxf")') and read('points("d.dxf", unit = "m")') == FLAT_BANK
    path.write_bytes(path.read_bytes()[:9000])
    assert "not a whole DXF" in read('points("d.dxf")')


def test_survey_on_a_map_is_laid_along_its_line(read):
    call = 'points("t.csv", east = "X", north = "Y", level = "H"{})'
    rows = [f"{500_000 + 0.6 * x},{3_400_000 - 0.8 * x},{y}\n" for x, y in BANK]
    assert read(call.format(""), "X,Y,H\n" + "".join(rows)) == approx([0, 0, 20, 0, 40, 10, 65, 10], abs=1e-6)
    along = ", along = [(500_000, 3_400_000), (500_006, 3_399_992)]"
    shuffled = "X,Y,H\n" + "".join(rows[at] for at in (0, 2, 1, 3))
    assert read(call.format(along), shuffled) == approx(FLAT_BANK, abs=1e-6)
    assert "off the line" in read(call.format(""), "X,Y,H\n" + "".join(rows) + "500040,3400010,10\n")


@pytest.mark.parametrize(
    "rows",
    [
        "block,Weight (kN/m),Angle (deg),Length (m),Soil\n1,500,40,8,zone\n2,900,10,12,zone\n",
        "条块号,重量(kN),倾角(°),滑面长(m),黏聚力(kPa),内摩擦角(°)\n1,500,40,8,9,14\n2,900,10,12,9,14\n",
    ],
)
def test_table_of_blocks_is_as_if_typed(tmp_path, rows):
    case = (
        "soil zone {{ cohesion = 9; friction = 14 }}\nslope s {{ method = transfer_implicit; surface = blocks({}) }}\n"
    )
    case += "analyze it = deterministic(s)"
    (tmp_path / "t.csv").write_text(rows, encoding="utf-8")
    (tmp_path / "a.slope").write_text(case.format('"t.csv"'))
    typed = run(case.format("[(500, 40, 8, zone), (900, 10, 12, zone)]"))["it"]["fs"]
    assert cli_json("run", tmp_path / "a.slope")["analyses"]["it"]["fs"] == approx(typed)
    assert cli("run", tmp_path / "a.slope", "--report", tmp_path / "a.html").exit_code == 0
