import contextlib
import warnings
from datetime import date, datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from serofit import InputError, SerofitWarning
from serofit.tables import layout
from serofit.tables.reader import read_table

CLEAN = "site,date,tested,weeks\nNuë,2021-01-31,1200,2.5\nSt Paul's,2021-02-03,40,1250.25\n"


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, **options):
        path = tmp_path / "survey.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, **options)

    return write_and_read


def assert_clean(table):
    assert list(table.text("site")) == ["Nuë", "St Paul's"]
    assert table.dates("date").tolist() == [date(2021, 1, 31), date(2021, 2, 3)]
    assert table.counts("tested").tolist() == [1200, 40]
    assert table.numbers("weeks").tolist() == [2.5, 1250.25]


SAVED_AS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-le"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "decomposed accent, curly quote": CLEAN.replace("ë", "e\u0308").replace("'", "’"),
    "continental": "site;date;tested;weeks\nNuë;31.01.2021;1.200;2,5\nSt Paul's;03.02.2021;40;1.250,25\n",
    "American": 'site,date,tested,weeks\nNuë,1/31/21,"1,200",2.5\nSt Paul\'s,2/3/21,40.0,"1,250.25"\n',
    "month names": CLEAN.replace("2021-01-31", "31-Jan-21").replace("2021-02-03", '"February 3rd, 2021"'),
    "serials and times": CLEAN.replace("2021-01-31", "44227").replace("02-03", "02-03T23:30:00+03:00"),
    "titles and blanks": "Survey of 2021,,,\n# Source: lab, north\n,,,\n"
    + CLEAN.replace("5\n", "5\n\n,,,\n"),
    "stray spaces": CLEAN.replace(",", " , ").replace("St P", "St\u00a0 P").replace("site", "SITE"),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "units": CLEAN.replace("weeks\n", "weeks\n,,(n),[weeks]\n"),
    "row names": "".join(f"{i or ''},{line}\n" for i, line in enumerate(CLEAN.splitlines())),
    "trailing separators": CLEAN.replace("\n", ",\n"),
}


@pytest.mark.parametrize("how", SAVED_AS)
def test_a_file_reads_the_same_however_it_was_saved(read, how):
    with warnings.catch_warnings(action="error"):
        assert_clean(read(SAVED_AS[how]))


def test_what_is_assumed_or_left_out_is_announced(read):
    with pytest.warns(SerofitWarning, match="line 2.*cp1252"):
        assert_clean(read(CLEAN.encode("cp1252")))
    with pytest.warns(SerofitWarning, match="line 4.*totals"):
        assert_clean(read(CLEAN + "Total,,1240,\n"))


@pytest.mark.parametrize(("name", "codec"), [("Москва", "cp1251"), ("北京", "gbk"), ("アウ", "cp932")])
def test_other_code_pages_must_be_named(read, name, codec):
    content = f"site,n\n{name},3\n".encode(codec)
    with pytest.raises(InputError, match=r"line 2.*--encoding"):
        read(content)
    assert list(read(content, encoding=codec).text("site")) == [name]


def test_a_workbook_skips_a_sheet_of_notes(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Collected in 2021"])
    sheet = book.create_sheet("Data")
    for row in (
        [],
        ["site", "date", "tested", "weeks"],
        ["Nuë", datetime(2021, 1, 31), 1200.0, 2.5],
        ["St Paul's", "2021-02-03", "40", 1250.25],
    ):
        sheet.append([None, *row])
    book.save(tmp_path / "survey.xlsx")
    table = read_table(tmp_path / "survey.xlsx")
    assert_clean(table)
    assert table.where([1]).endswith("survey.xlsx, row 4")
    with pytest.raises(InputError, match="Did you mean 'Data'"):
        read_table(tmp_path / "survey.xlsx", sheet="Datta")


def test_day_and_month_are_never_guessed(read):
    content = "n,date\n1,01/01/2021\n2,03/04/2021\n"
    with pytest.raises(InputError, match=r"line 3: date '03/04/2021' is ambiguous.*--date-order"):
        read(content).dates("date")
    assert read(content, date_order="dmy").dates("date")[1] == np.datetime64("2021-04-03")
    assert read(content, date_order="mdy").dates("date")[1] == np.datetime64("2021-03-04")
    assert read("start,end\n03/04/2021,25/04/2021\n").dates("start")[0] == np.datetime64("2021-04-03")
    with pytest.raises(InputError, match="lines 4, 5"):
        read(content + "3,13/04/2021\n4,04/13/2021\n").dates("date")


@pytest.mark.parametrize(
    ("content", "getter", "message"),
    [
        ("a;x\nq;1.234\n", "numbers", "line 2: x '1.234' is ambiguous"),
        ("a;x\nq;12,000\n", "counts", "line 2: x '12,000' is ambiguous"),
        ('a,x\n"two\nlines",1\n\nq,about 3\n', "numbers", "line 5: x 'about 3' is not a number"),
        ("a,x\nq,1\nr,inf\n", "numbers", "line 3: x 'inf' is not a number"),
        ("a,x\nq,1\nr,\ns,n/a\n", "counts", "lines 3, 4: x is missing"),
        ("a,x\nq,2.5\nr,-1\n", "counts", "lines 2, 3: x '2.5' is not a count"),
        ("a,x\nq,2021-02-30\n", "dates", "line 2: x '2021-02-30' is not a day"),
        ("a,x\nq,pos\nr,-\n", "results", "line 3: x '-' may mean"),
        ("a,x\nq,#REF!\n", "factor", "line 2: x '#REF!' is a spreadsheet's error"),
        ("a,x\nq,1\nr,2\n", "results", "line 3: x '2' is not a test result"),
        ("a,x\nq,pos\nr,Equivocal\n", "results", "line 3: x is indeterminate"),
        ("a,x\nq,1\nr,1,5\ns,2\nt,3\n", "numbers", "line 3: 3 cells, but the header has 2"),
        ('a,x\n"q,1\nr,2\n', "numbers", "line 2: a quotation mark is not closed"),
        ("x,x\n1,2\n", "numbers", "2 columns called 'x'"),
        ("a,x\n", "numbers", "no rows"),
        ("", "numbers", "is empty"),
        (b"PK\x03\x04 cut short", "numbers", "damaged"),
    ],
)
def test_errors_name_the_line(read, content, getter, message):
    with pytest.raises(InputError, match=message):
        getattr(read(content), getter)("x")


def test_thousands_and_decimals(read):
    assert read("a;x\nq;4 051,125\nr;129\u00a0500\n").numbers("x").tolist() == [4051.125, 129500]
    assert read("a;x\nq;1.500\nr;12.000\n").counts("x").tolist() == [1500, 12000]
    assert read("a;x;y\nq;1,500;0,25\n").numbers("x").tolist() == [1.5]


def test_results_in_their_usual_spellings():
    words = [
        "Positive",
        "pos",
        "REACTIVE",
        "yes",
        "1",
        "+",
        "Non-reactive",
        "neg",
        "no",
        "0.0",
        "-",
        "",
        "ind",
    ]
    table = read_table(pd.DataFrame({"x": words}))
    for treatment, last in (("exclude", np.nan), ("positive", 1), ("negative", 0)):
        with pytest.warns(SerofitWarning, match="row 12"):
            results = table.results("x", indeterminate=treatment)
        np.testing.assert_array_equal(results, [1] * 6 + [0] * 5 + [np.nan, last])


def test_levels_are_in_natural_order_and_ids_keep_their_zeros():
    table = read_table(
        pd.DataFrame({"age": ["10-14", "5-9", "<5"], "id": ["01", "1", "001"], "r": [2.0, 10, 1]})
    )
    assert list(table.factor("age").categories) == ["<5", "5-9", "10-14"]
    assert list(table.factor("r").categories) == ["1", "2", "10"]
    assert list(table.text("id")) == ["01", "1", "001"]


def test_size_limits(read, monkeypatch):
    with pytest.raises(InputError, match="2,000 columns"):
        read(",".join(["x"] * 2001) + "\n" + ",".join(["1"] * 2001))
    monkeypatch.setattr(layout, "MOST_ROWS", 10)
    with pytest.raises(InputError, match="limit of 10 rows"):
        read("a,b\n" + "1,2\n" * 11)


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1))
def test_a_dataframe_keeps_every_digit(numbers):
    assert read_table(pd.DataFrame({"x": numbers})).numbers("x").tolist() == numbers


@pytest.mark.filterwarnings("ignore::serofit.SerofitWarning")
def test_damaged_files_are_read_or_refused(read):
    stream, outcomes = np.random.default_rng(1), set()
    samples = [content if isinstance(content, bytes) else content.encode() for content in SAVED_AS.values()]
    for _ in range(600):
        content = bytearray(samples[stream.integers(len(samples))])
        for _ in range(stream.integers(1, 5)):
            at = stream.integers(len(content))
            content[at : at + stream.integers(4)] = bytes(
                stream.choice(list(b',;"\n\t\0/.-#e09\xff\xc3'), 2).tolist()
            )
        try:
            table = read(bytes(content))
        except InputError:
            outcomes.add("refused")
            continue
        for column in table.columns:
            for getter in (table.factor, table.numbers, table.counts, table.dates, table.results):
                with contextlib.suppress(InputError):
                    assert len(getter(column)) == len(table)
                    outcomes.add("read")
    assert outcomes == {"read", "refused"}


def test_too_many_lines_are_refused_unparsed_and_distinct_values_are_bounded(tmp_path, monkeypatch):
    path = tmp_path / "long.csv"
    path.write_text('a,"b\n' + "1,2\n" * 5_000_001)  # parsing would stop at the open quote
    with pytest.raises(InputError, match="5,000,000 rows"):
        read_table(path)
    monkeypatch.setattr("serofit.tables.layout.MOST_DISTINCT_CELLS", 30)
    path.write_text("a,b\n" + "1,2\n" * 20)
    assert len(read_table(path)) == 20
    path.write_text("a,b\n" + "".join(f"{n},{n}\n" for n in range(20)))
    with pytest.raises(InputError, match="different values"):
        read_table(path)


@pytest.mark.parametrize("slip", ["NEW TOWN", "New Town."])
def test_labels_that_look_like_one_stay_apart_with_a_warning(slip):
    with pytest.warns(SerofitWarning, match="kept apart"):
        sites = read_table(pd.DataFrame({"site": ["New Town", slip]})).factor("site")
    assert len(sites.categories) == 2
