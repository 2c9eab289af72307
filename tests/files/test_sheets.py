import openpyxl
import pytest

from imperfect_newsvendor.files import sheets
from imperfect_newsvendor.files.numbers import readings

NAMES = ("name", "demand_intercept", "cost", "defect_rate")
CLEAN = "name,demand_intercept,cost,defect_rate\ncafé €,1200,49.5,0.05\nb,900,7.125,0.1\n"
ROWS = [["café €", 1200, 49.5, 0.05], ["b", 900, 7.125, 0.1]]


@pytest.fixture
def read(tmp_path):
    def run(content, **options):
        path = tmp_path / "sheet.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return sheets.Sheet(path, NAMES, NAMES[1:], **options).frame().to_numpy().tolist()

    return run


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(e) for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        *(CLEAN.replace(",", mark) for mark in ";\t|"),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", "\n,,,\n")),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        'Cost\nOur "products", 2024\n\n' + CLEAN,
        CLEAN.replace("demand_intercept", " Demand Intercept").replace("cost", "COST"),
        CLEAN.replace("1200,49.5,0.05", '"1,200.00",$49.50,5%'),
        CLEAN.replace("1200", '"1,200"'),
        "name;demand_intercept;cost;defect_rate\ncafé €;1.200;49,50 €;5 %\nb;900;7,125;0,1\n",
    ],
)
def test_files_as_people_save_them(read, content):
    assert read(content) == ROWS


def test_an_ambiguous_cell_is_named_and_can_be_settled(read):
    text = "name;cost\na;5\nb;1,200\n"
    with pytest.raises(ValueError, match=r"row 3: cost \(cell B3\): '1,200' could be 1200 or 1\.2"):
        read(text)
    assert read(text, decimal=".")[1] == ["b", 1200]
    assert read(text, decimal=",")[1] == ["b", 1.2]


def test_a_cell_far_below_can_settle_the_decimal_mark(read, monkeypatch):
    monkeypatch.setattr(sheets, "_CELLS_AT_ONCE", 4)
    assert read("name;cost\na;1.200\n" + "b;5\n" * 9 + "c;0,5\n")[0] == ["a", 1200]


@pytest.mark.parametrize(
    "text", ["1,2,3", "1.2.3", "12 5", "nan", "1_000", "$", "5%%", "N/A", "1e99999"]
)
def test_what_is_no_number(text):
    assert readings(text) == {}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no header"),
        ("a,b\n1,2\n", "no header"),
        ("name,cost\n", "no rows"),
        ("name,cost\na,1\nTotal,1\n", "row 3: This looks like a row of totals"),
        (b"name,cost\ncaf\xc3\xa9,1\ncaf\xe9,2\n", "mixes two encodings: line 2"),
        ("cost,Cost\n1,2\n", "two columns for cost"),
        ("name,cost\na,1,5\n", "row 2: There are more cells than headers"),
        ('name,cost\n"a,1\nb,2\n', "line 2: a quote is misplaced or never closed"),
        (b"PK\x03\x04 and no more", "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0", "Save it as xlsx or CSV"),
        ("cost," + "x," * 2000 + "\n1", "limit of 1,000 columns"),
    ],
)
def test_bad_sheets(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_too_many_rows_are_refused_before_any_is_read(read):
    with pytest.raises(ValueError, match="502 lines; the limit is 10"):
        read("cost\n" + "x\n" * 500, most_rows=10)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Only a cover"])
    sheet = book.create_sheet("Data")
    for row in ["Our range"], [], ["Name", "Cost"], [7, 1.125], ["b", "$49.50"]:
        sheet.append(row)
    sheet["A4"].number_format = "000"
    book.save(path := tmp_path / "book.xlsx")
    assert sheets.Sheet(path, NAMES, ["cost"]).frame().to_numpy().tolist() == [
        ["007", 1.125],
        ["b", 49.5],
    ]

    sheet["B4"] = "=2*3"  # never calculated, so it must not pass for an empty cell
    book.save(path)
    with pytest.raises(ValueError, match=r"cell B4\): '=2\*3' is not a number"):
        sheets.Sheet(path, NAMES, ["cost"]).frame()
