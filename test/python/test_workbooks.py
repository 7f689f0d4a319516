"""Workbooks, as three programs write them. libreoffice.xlsx is BOOK from openpyxl, saved again by LibreOffice."""
import datetime
import pathlib
import subprocess
import zipfile

import openpyxl
import pandas
import pytest
import xlsxwriter

import cpc

SAVED = pathlib.Path(__file__).parents[1] / "fuzz/corpus/xlsx/libreoffice.xlsx"
MODEL = 'p\ndata price[Person, Task] default inf from "Prices", need[Day], rate[Day] from "Rate (%)"\n'
BOOK = {
    "Prices": [["Prices for March"], [], [None, "paint", "wire, 5\""], ["Ann", 7, 0.1 + 0.2], ["Zoë", None, 1.234]],
    "Empty": [],
    "Old": [["day", "need"], ["never", 99]],
    "Days": [["day", "need", "Rate (%)", "twice"], [datetime.date(2027, 3, 1), 2, 0.05, "=B2*2"],
             [datetime.datetime(2027, 3, 2, 8, 30), 3, 0.125, "=B3*2"]],
}
ENTRIES = ["price[Ann,paint] = 7", 'price[Ann,"wire, 5\\""] = 0.3', 'price["Zoë","wire, 5\\""] = 1.234',
           'need["2027-03-01"] = 2', 'need["2027-03-02T08:30"] = 3',
           'rate["2027-03-01"] = 0.05', 'rate["2027-03-02T08:30"] = 0.125']


def with_openpyxl(path, from_1904=False):
    book = openpyxl.Workbook()
    book.remove(book.active)
    if from_1904:
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    for name, rows in BOOK.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book["Prices"].merge_cells("A1:C1")
    book["Old"].sheet_state = "hidden"
    book["Days"]["C2"].number_format = '[Red]0.0%" a day"'
    book.save(path)
    return path


def with_xlsxwriter(path, **options):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yy"} | options) as book:
        for name, rows in BOOK.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        book.get_worksheet_by_name("Old").hide()
    return path


def run(model, *flags):
    return subprocess.run(["cpc", "--check", "--print-data", "-", *map(str, flags)], input=model, text=True,
                          capture_output=True)


def entries(model, *data):
    done = run(model, "-Werror=hints", *(f"--data={each}" for each in data))
    assert done.returncode == 0, done.stderr
    return [line.strip() for line in done.stderr.splitlines() if line.startswith("  ") and "from" not in line]


@pytest.mark.parametrize("write", [
    with_openpyxl, lambda path: with_openpyxl(path, from_1904=True), with_xlsxwriter, lambda path: SAVED,
    lambda path: with_xlsxwriter(path, constant_memory=True), lambda path: with_xlsxwriter(path, date_1904=True)])
def test_all_give_the_same_data(write, tmp_path):
    assert entries(MODEL, write(tmp_path / "book.xlsx")) == ENTRIES


@pytest.mark.parametrize("write", [with_openpyxl, with_xlsxwriter])
def test_a_formula_needs_its_value(write, tmp_path):
    with pytest.raises(cpc.ModelError, match="book.xlsx:Days!D2: error: this formula has no stored value") as caught:
        cpc.check("p\ndata twice[Day]\n", data=write(tmp_path / "book.xlsx"))
    first = caught.value.diagnostics[0]
    assert (first.sheet, first.line, first.column) == ("Days", 2, 4)
    assert entries("p\ndata twice[Day]\n", SAVED)[-1].endswith(" = 6")


def test_a_sheet_can_be_chosen():
    assert entries("p\ndata d[A, B] default 0\n", f"d={SAVED}:prices")[0] == "d[Ann,paint] = 7"
    assert entries("p\ndata need[Day]\n", f"{SAVED}:Old") == ["need[never] = 99"]
    assert "say which is 'd'" in run("p\ndata d[A, B]\n", f"--data=d={SAVED}").stderr
    assert "has no sheet 'Price'; it has 'Prices', 'Empty'" in run(MODEL, f"--data={SAVED}:Price").stderr
    assert ":Prices!B5: error: this cell is empty" in run("p\ndata d[A, B]\n", f"--data=d={SAVED}:Prices").stderr


def test_labels_that_pandas_merges(tmp_path):
    pandas.Series({("a", "x"): 1, ("a", "y"): 2, ("b", "x"): 3}, name="d").rename_axis(["I", "J"]).to_excel(
        tmp_path / "d.xlsx")
    assert entries("p\ndata d[I, J] default 0\n", tmp_path / "d.xlsx") == ["d[a,x] = 1", "d[a,y] = 2", "d[b,x] = 3"]


def test_other_files_say_what_to_do(tmp_path):
    compound = bytes.fromhex("D0CF11E0A1B11AE1") + bytes(100)
    (tmp_path / "old.xls").write_bytes(compound)
    (tmp_path / "secret.xlsx").write_bytes(compound + "EncryptedPackage".encode("utf-16-le"))
    (tmp_path / "cut.xlsx").write_bytes(SAVED.read_bytes()[:2000])
    with zipfile.ZipFile(tmp_path / "open.ods", "w") as archive:
        archive.writestr("content.xml", "<a/>")
    for name, message in [("old.xls", "old .xls format; save it as .xlsx"), ("secret.xlsx", "without a password"),
                          ("cut.xlsx", "damaged or cut short"), ("open.ods", "OpenDocument file; save it as .xlsx")]:
        assert message in run(MODEL, "--data", tmp_path / name).stderr
    assert "more than 3000 bytes" in run(MODEL, "--data", SAVED, "--max-decompressed=3000").stderr


LIST = "p\ndata w[I]\n"


def saved(path, rows, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for area in merged:
        book.active.merge_cells(area)
    book.save(path)
    return path


def by_hand(path, rows, settings="", more_sheets="", book="xl/workbook.xml", zip64=False):
    """Each cell is a text, or the XML after `<c`."""
    def cell(text):
        return f"<c{text}</c>" if "<" in text else f'<c t="inlineStr"><is><t>{text}</t></is></c>'

    def relation(kind, target):
        return f'<Relationships><Relationship Id="r1" Type="x/{kind}" Target="{target}"/></Relationships>'

    folder, name = book.split("/")
    parts = {"_rels/.rels": relation("officeDocument", book),
             f"{folder}/_rels/{name}.rels": relation("worksheet", "../sheets/one.xml"),
             book: f'<workbook><sheets><sheet name="S" r:id="r1"/>{more_sheets}</sheets>{settings}</workbook>',
             "sheets/one.xml": "<worksheet><sheetData>" + "".join(
                 f"<row>{''.join(map(cell, row))}</row>" for row in [["item", "w"], *rows]) + "</sheetData>"
             "</worksheet>"}
    with pytest.MonkeyPatch.context() as patch:
        if zip64:
            patch.setattr(zipfile, "ZIP64_LIMIT", 10)
        with zipfile.ZipFile(path, "w") as archive:
            for part, text in parts.items():
                archive.writestr(part, text)
    return path


@pytest.mark.parametrize("form", [
    {"zip64": True}, {"book": "book/main.xml"}, {"more_sheets": '<sheet name="Module1" r:id=""/>'}])
def test_rarer_packages(form, tmp_path):
    assert entries(LIST, by_hand(tmp_path / "b.xlsx", [["a", "><v>5</v>"]], **form)) == ["w[a] = 5"]


def test_rarer_cells(tmp_path):
    rows = [[' t="d"><v>2027-03-01T00:00:00.000Z</v>', ' t="b"><v>false</v>'],
            [' t="d"><v>2027-03-01T08:30:00</v>', ' t="b"><v>true</v>']]
    assert entries(LIST, by_hand(tmp_path / "b.xlsx", rows)) == ['w["2027-03-01"] = 0', 'w["2027-03-01T08:30"] = 1']
    broken = by_hand(tmp_path / "c.xlsx", [[' t="e"><v>#REF!</v>', "><v>5</v>"]])
    assert "S!A2: error: this cell has the error '#REF!'" in run(LIST, "--data", broken).stderr


def test_a_true_zero_is_no_placeholder(tmp_path):
    rows = [["a", "><f>1+1</f><v>2</v>"], ["b", "><f>1-1</f><v>0</v>"]]
    asks = '<calcPr fullCalcOnLoad="1"/>'
    assert entries(LIST, by_hand(tmp_path / "b.xlsx", rows, asks)) == ["w[a] = 2", "w[b] = 0"]
    assert "no stored value" in run(LIST, "--data", by_hand(tmp_path / "c.xlsx", rows[1:], asks)).stderr


@pytest.mark.parametrize("mode", ["auto", "manual"])
def test_placeholders_of_xlsxwriter(mode, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "b.xlsx") as book:
        book.set_calc_mode(mode)
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["item", "u", "v", "w"])
        sheet.write_row(1, 0, ["a"])
        sheet.write_formula("B2", "=1+1", None, 2)
        sheet.write_array_formula("C2:D2", "{=A1:B1*2}")
    assert entries("p\ndata u[I]\n", tmp_path / "b.xlsx") == ["u[a] = 2"]
    assert "D2: error: this formula has no stored value" in run(LIST, "--data", tmp_path / "b.xlsx").stderr


def test_texts_with_thousands_marks(tmp_path):
    rows = [["item", "w"], ["a", "1.900"], ["b", 1.234], ["c", "1.010,5"]]
    assert entries(LIST, saved(tmp_path / "b.xlsx", rows)) == ["w[a] = 1900", "w[b] = 1.234", "w[c] = 1010.5"]
    assert "B2: warning: this text is read as 1.9" in run(LIST, "--data", saved(tmp_path / "c.xlsx", rows[:3])).stderr


@pytest.mark.parametrize("rows, merged", [
    ([["item", "w"], [], ["a", 5]], ["A1:A2", "B1:B2"]),
    ([["Prices"], ["item", "Sizes", None], [None, "v", "w"], ["a", 4, 5]], ["A1:C1", "A2:A3", "B2:C2"]),
    ([["item", "w"], ["a", 5, "ask", None, 12]], []), ([["item", "w"], ["a", 5], [None, None, None, "ask"]], [])])
def test_tall_headers_and_notes(rows, merged, tmp_path):
    assert entries(LIST, saved(tmp_path / "b.xlsx", rows, merged)) == ["w[a] = 5"]


def test_a_column_of_a_named_sheet():
    assert entries('p\ndata w[I] from "old!need", need[Day] from "Days!need"\n', SAVED)[:2] == [
        "w[never] = 99", 'need["2027-03-01"] = 2']
