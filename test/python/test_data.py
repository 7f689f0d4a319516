"""Python's values as data."""
import datetime

import cpc
import pytest

numpy = pytest.importorskip("numpy")
pandas = pytest.importorskip("pandas")

PICK = "p\ndata I, w[I]\nx I\nminimize w[x]\n"


def test_views_keep_their_order():
    weights = {"b": 1, "a": 2}
    assert cpc.solve(PICK, {"I": weights.keys(), "w": weights.values()})["x"] == "b"


def test_a_sorted_column_is_not_paired_with_a_list():
    frame = pandas.DataFrame({"item": ["a", "b"], "w": [2, 1]}).sort_values("w")
    with pytest.raises(ValueError, match="cannot tell which rows belong together"):
        cpc.solve(PICK, {"I": list(frame.item), "w": frame.w})
    assert cpc.solve(PICK, {"I": frame.item, "w": frame.w})["x"] == "b"


def test_a_set_of_tuples_is_refused():
    with pytest.raises(TypeError, match="set of tuples"):
        cpc.solve("p\ndata S\nx S\n", {"S": {(1, 3), (5, 6)}})


@pytest.mark.parametrize("wrap", [
    list, lambda values: dict(zip("ab", values)), lambda values: pandas.Series(values, dtype="Float32"),
    lambda values: pandas.array(values, dtype="Float32"), lambda values: pandas.Index(values, dtype="Float32")])
def test_narrow_floats_keep_their_decimals(wrap):
    model = "p decimals=1\ndata w[I]\nx[I] 0 1\nhard(sum(w[i] * x[i] for i in I) <= 0.3)\nmaximize sum(x)\n"
    assert cpc.solve(model, {"w": wrap([numpy.float32(0.1), numpy.float32(0.2)])}).objective == 2


def test_columns_keep_their_own_precision():
    frame = pandas.DataFrame({"a": numpy.float32([0.1]), "b": [0.2]})
    assert cpc.solve("p decimals=9\ndata w[I, J]\nx 0 1\nminimize sum(w) + x\n", {"w": frame}).objective == 0.3


@pytest.mark.parametrize("weights, best", [
    (pandas.Index([7, 5]), 5), (pandas.RangeIndex(3, 5), 3), ([numpy.longdouble(4), 6], 4),
    (numpy.longdouble([4, 6]), 4), ([1, -numpy.inf], -9)])
def test_other_numbers(weights, best):
    assert cpc.solve("p\ndata w[I]\nx I\nminimize max(w[x], -9)\n", {"w": weights}).objective == best


@pytest.mark.parametrize("wrap", [list, numpy.array, pandas.Series])
def test_an_integer_is_not_rounded(wrap):
    with pytest.raises(cpc.ModelError, match=r"above 2\^53"):
        cpc.solve("p\ndata w[I]\nx I\nminimize w[x] % 10\n", {"w": wrap([2**53 + 1, 4])})


def test_a_numpy_definition():
    assert cpc.solve("p\nb = 0\nx 0 1\nhard(x == b)\n", define={"b": numpy.bool_(True)})["x"] == 1


def test_the_label_e():
    model = "p\nI = {e}\nC = {u, v}\ndata wish[I]\nx[I] C\nhard(x[e] == wish[e])\n"
    data = {"wish": {"e": "v"}}
    result = cpc.solve(model, data)
    assert result["x"] == {"e": "v"}
    assert cpc.check(model, result, data).status == "feasible"


OFFERS = [{"person": "Ann", "task": "paint", "price": 7}, {"person": "Ann", "task": "wire", "price": 2},
          {"person": "Bob", "task": "wire", "price": 6}]
SPARSE = ("p\ndata price[Person, Task] default inf\ndoer[Task] Person\nhard(alldiff(doer))\n"
          "minimize sum(price[doer[t], t] for t in Task)\n")


@pytest.mark.parametrize("data", [
    OFFERS, {"price": OFFERS}, {"offers": OFFERS}, {"price": pandas.DataFrame(OFFERS)},
    {"offers": pandas.DataFrame(OFFERS)}, {"price": pandas.DataFrame(OFFERS).set_index(["person", "task"])["price"]},
    {"price": pandas.DataFrame(OFFERS).pivot(index="person", columns="task", values="price")},
    {"price": {(each["person"], each["task"]): each["price"] for each in OFFERS}}])
def test_takes_sparse_shapes(data):
    assert cpc.solve(SPARSE, data)["doer"] == {"paint": "Ann", "wire": "Bob"}


def test_takes_a_long_frame_of_integers():
    frame = pandas.DataFrame({"task": [5, 9, 9], "person": [1, 1, 2], "price": [7, 2, 6]})
    assert cpc.solve(SPARSE, {"price": frame}).frame("doer").to_dict() == {5: 1, 9: 2}
    assert cpc.solve(SPARSE, {"price": frame[["person", "task", "price"]].set_axis([*"ij", "price"], axis=1)}) \
        .objective == 13


def test_gives_arrays_as_frames():
    result = cpc.solve("p\nC = {red, blue}\nx[c in C, i in 0..2] 10 * c + i..99\ny[i in 1..2] i..3\n"
                       "z[1..2, C, 1..1] C\nk 0 1\nminimize sum(x) + sum(y) + sum(z)\n")
    assert result.frame("x").to_dict("index") == {"red": {0: 10, 1: 11, 2: 12}, "blue": {0: 20, 1: 21, 2: 22}}
    assert result.frame("y").to_dict() == {1: 1, 2: 2}
    assert result.frame("z")[2, "blue", 1] == "red"
    with pytest.raises(TypeError, match="k is not an array"):
        result.frame("k")


def entries(declaration, data, before=""):
    """The array as cpc reads it, without the entries that are 0."""
    array, rank = declaration.split("[")[0], declaration.split("]")[0].count(",") + 1
    indices = ", ".join("ijk"[:rank])
    sets = declaration.split("[")[1].split("]")[0].split(", ")
    heads = ", ".join(f"{index} in {each}" for index, each in zip("ijk", sets))
    result = cpc.solve(f"p\n{before}\ndata {declaration}\nx[{heads}] {array}[{indices}]..{array}[{indices}]\n", data)
    table = result.frame("x")
    return {key: value for key, value in (table.stack() if rank == 2 else table).items() if value}


ROADS = pandas.DataFrame({"a": [1, 1, 2, 3, 4], "b": [2, 3, 4, 4, 1], "km": [5, 40, 30, 8, 20]})
CUTS = [lambda f: f[f.iloc[:, -1] > 10], lambda f: f[f.iloc[:, -1] > 10].sort_values(f.columns[-1]),
        lambda f: f.where(f.iloc[:, -1] > 10, axis=0).dropna(), lambda f: f.sample(3, random_state=1),
        lambda f: pandas.concat([f[:2], f[2:].reset_index(drop=True)]), lambda f: f.drop(2), lambda f: f.iloc[1:],
        lambda f: f.iloc[::-2], lambda f: f.iloc[3:4], lambda f: f.astype("Int64").iloc[1:]]


@pytest.mark.parametrize("cut", CUTS)
@pytest.mark.parametrize("declaration, name, headers", [
    ("km[T, T] default 0", "km", "a b km"), ("km[S, T] default 0", "km", "a b km"),
    ("km[S, T] default 0", "roads", "a b km"), ("km[T, T] default 0", "km", "a b length"),
    ("km[1..4, 1..4] default 0", "km", "a b length"), ("km[Start, End] default 0", "km", "start end length"),
    ('km[S, T] default 0 from "In km"', "km", "a b in_km"), ("km[S, T] default 0 from length", "roads", "a b length")])
def test_row_numbers_of_a_long_frame_are_no_labels(cut, declaration, name, headers):
    frame = cut(ROADS.set_axis(headers.split(), axis=1))
    assert entries(declaration, {name: frame}) == {(a, b): km for a, b, km in frame.to_numpy().tolist()}


@pytest.mark.parametrize("cut", CUTS)
@pytest.mark.parametrize("name", ["need", "rows"])
@pytest.mark.parametrize("declaration, header", [("need[Site]", "site"), ("need[S]", "id")])
def test_row_numbers_of_records_are_no_labels(cut, name, declaration, header):
    frame = cut(pandas.DataFrame({header: [7, 3, 9, 1, 2], "need": ROADS.km}))
    assert entries(declaration, {name: frame}) == dict(frame.to_numpy().tolist())


def test_row_numbers_give_way_to_declared_labels():
    frame = pandas.DataFrame({"name": [*"tuv"], "w": [1, 2, 3]}).iloc[1:]
    assert entries("w[I]", {"items": frame}, "I = {v, u}") == {"u": 2, "v": 3}
    assert entries("w[I]", {"items": frame}, "I = {2, 1}") == {1: 2, 2: 3}


def test_row_numbers_join_tables():
    frame = pandas.DataFrame({"name": [*"uvw"], "w": [1, 2, 3], "v": [9, 8, 1]}).iloc[1:]
    for declaration in "w[I], v[I]", "v[I], w[I]":
        model = f"p\ndata {declaration}\nx I\nminimize w[x] + v[x]\n"
        for other in {"v": frame.v[::-1]}, {"more": frame[["v"]][::-1]}:
            assert cpc.solve(model, {"items": frame[["name", "w"]]} | other).objective == 4


WIDE = pandas.DataFrame({"u": [1, 2], "v": [3, 4], "w": [5, 6]}, index=[20, 10])


@pytest.mark.parametrize("before, declaration, frame", [
    ("", "c[I, J]", WIDE), ("", "c[I, J] default 0", WIDE[["u", "v"]]), ("", "c[I, J] default 0", WIDE.assign(z=7)),
    ("", "c[I, J] default 0", WIDE.rename_axis("id")), ("J = {u, v, w}", "c[I, J] default 0", WIDE),
    ("I = {10, 20}", "c[I, J] default 0", WIDE), ("", "c[I, J] default 0", WIDE),
    ('J = {u, v, "c"}', "c[I, J] default 0", WIDE.set_axis([*"uvc"], axis=1)),
    ("", "c[I, J] default 0", WIDE.set_axis([4, 5, 6], axis=1)), ("", "c[I, J] default 0", WIDE.where(WIDE > 1))])
def test_a_matrix_keeps_its_integer_labels(before, declaration, frame):
    assert entries(declaration, {"c": frame}, before) == frame.stack().dropna().to_dict()


def test_dates_head_a_matrix():
    frame = WIDE.set_axis(pandas.date_range("2027-03-01", periods=3), axis=1)
    assert entries("c[I, J] default 0", {"c": frame})[10, "2027-03-03"] == 6


@pytest.mark.parametrize("declaration, frame, clause", [
    ("c[I, J] default 0", WIDE, "by (u, v)"), ("c[I] default 0", WIDE.set_axis([*"uvc"], axis=1), "by (u)")])
def test_an_index_that_may_be_row_numbers_draws_a_hint(declaration, frame, clause):
    hints = cpc.check(f"p\ndata {declaration}\n", data={"c": frame}).diagnostics
    assert f"'{clause}'" in hints[0].message
    assert set(entries(f"{declaration} {clause}", {"c": frame}).values()) == {5, 6}
    assert not cpc.check(f"p\ndata {declaration} {clause}\n", data={"c": frame}).diagnostics


SORTED = ROADS[ROADS.km > 10].sort_values("km")
PAIRED = "p\ndata {}\nx I\nminimize 100 * w[x] + v[x]\n"


@pytest.mark.parametrize("wrap", [list, tuple, numpy.array, lambda column: column.reset_index(drop=True)])
@pytest.mark.parametrize("declaration, frame", [
    ("w[I] default 0, v[I]", SORTED), ("w[I] default 0, v[I]", SORTED.set_index("a")),
    ("v[I], w[I] default 0", SORTED.set_axis([3, 2, 1])), ("v[I], w[I]", SORTED.set_axis([3, 2, 1]))])
def test_a_filtered_and_sorted_column_is_not_paired_with_a_list(wrap, declaration, frame):
    for data in {"w": frame.km, "v": wrap(frame.b)}, [{"w": frame.km}, {"v": wrap(frame.b)}]:
        with pytest.raises(ValueError, match="cannot tell which rows belong together"):
            cpc.solve(PAIRED.format(declaration), data)


@pytest.mark.parametrize("data", [
    {"w": SORTED.km.to_dict()}, {"rows": SORTED.km.to_frame("w")},
    {"rows": SORTED.rename(columns={"km": "w"})[["a", "w"]].to_dict("records")}])
def test_keys_that_a_default_sorts_are_not_paired_with_a_list_in_silence(data):
    try:
        result = cpc.solve(PAIRED.format("w[I] default 0, v[I]"), data | {"v": list(SORTED.b)})
        assert any("'v' has no labels" in each.message for each in result.diagnostics)
    except ValueError as error:
        assert "cannot tell which rows belong together" in str(error)


@pytest.mark.parametrize("declaration, data", [
    ("w[I], v[I]", {"rows": SORTED.km.to_frame("w"), "v": list(SORTED.b)}),
    ("w[I], v[I]", {"w": SORTED.km, "v": list(SORTED.b)}),
    ("w[I] default 0, v[I]", {"w": SORTED.km, "v": SORTED.b}),
    ("w[I] default 0, v[I]", {"w": SORTED.km.sort_index(), "v": list(SORTED.b.sort_index())}),
    ("w[I] default 0, v[I]", {"w": SORTED.km.set_axis([*"zyx"]), "v": list(SORTED.b)}),
    ("I, w[I] default 0, v[I]", {"I": list(SORTED.index), "w": SORTED.km, "v": list(SORTED.b)}),
    ("w[I] default 0, v[I], u[J]", {"w": SORTED.km, "v": SORTED.b, "u": [1, 2, 3]})])
def test_columns_in_one_order_are_paired(declaration, data):
    assert cpc.solve(PAIRED.format(declaration), data).objective == 2001


MOMENTS = ["2027-03-01", "2027-03-01T08:30", "2027-03-02T00:00:05", "2027-03-02T10:00"]


@pytest.mark.parametrize("make, labels", [
    (pandas.Timestamp, MOMENTS), (datetime.datetime.fromisoformat, MOMENTS), (numpy.datetime64, MOMENTS),
    (lambda text: numpy.datetime64(text, "ns"), MOMENTS), (lambda text: pandas.Period(text, "s"), MOMENTS),
    (lambda text: numpy.datetime64(text, "h"), ["2027-03-01", "2027-03-01T08:00"]),
    (lambda text: numpy.datetime64(text, "M"), ["2027-03-01", "2027-04-01"]),
    (pandas.Timestamp, ["2027-03-01T00:00:00.25", "2027-03-01"]),
    (datetime.date.fromisoformat, ["2027-03-01", "2027-03-10"]),
    (datetime.time.fromisoformat, ["00:00", "08:30", "10:00:05"])])
def test_dates_are_spelled_as_in_a_workbook(make, labels):
    days = list(map(make, labels))
    values = list(range(1, len(days) + 1))
    expected = dict(zip(labels, values))
    long = pandas.DataFrame({"day": days, "k": "u", "w": values})
    for data in ({"w": dict(zip(days, values))}, {"w": pandas.Series(values, days)}, {"w": long[["day", "w"]]},
                 {"rows": long.iloc[::-1].set_axis(range(9, 9 + len(days)))},
                 {"w": long.astype({"day": "category"})[["day", "w"]]},
                 [{"day": day, "w": value} for day, value in zip(days, values)],
                 {"w": pandas.Series(values, pandas.Index(days, dtype=object))}):
        assert entries("w[Day]", data) == expected
    for wrap in list, set, numpy.array, pandas.Index, pandas.Series:
        assert entries("w[Day]", {"Day": wrap(days), "w": expected}) == expected
    for w in (long, long.set_index(["day", "k"]).w, {(day, "u"): value for day, value in zip(days, values)}):
        assert entries("w[Day, K]", {"w": w}) == {(day, "u"): value for day, value in expected.items()}
    assert entries("w[K, Day]", {"w": pandas.DataFrame([values], ["u"], days)}) == {
        ("u", day): value for day, value in expected.items()}

    model, data = "p\ndata w[Day]\nx Day\ny[Day] 0..9\nminimize w[x] + sum(y)\n", {"w": expected}
    assert cpc.solve(model, data, define={"x": days[1]})["x"] == labels[1]
    solution = {"x": days[1], "y": dict(zip(days, values))}
    assert cpc.check(model, solution, data).objective == 2 + sum(values)
    assert cpc.solve(model, data, start=solution).objective == 1


def test_dates_that_are_no_labels():
    days = pandas.to_datetime(["2027-03-01", None])
    with pytest.raises(ValueError, match="NaT"):
        entries("w[I]", {"w": pandas.Series([1, 2], days)})
    zoned = days[:1].tz_localize("UTC")
    for w in pandas.Series([1], zoned), pandas.DataFrame({"i": zoned, "w": 1}):
        with pytest.raises(ValueError, match="time zone"):
            entries("w[I]", {"w": w})
    with pytest.raises(cpc.ModelError, match="neither a number nor a label"):
        cpc.solve(PICK, {"I": ["a"], "w": days[:1]})
    with pytest.raises(TypeError, match="durations"):
        entries("w[I]", {"w": days[:1] - days[0]})
    assert entries("w[I]", {"rows": pandas.DataFrame({"i": [*"ab"], "w": [1, 2], "seen": days})}) == {"a": 1, "b": 2}


def test_takes_polars():
    polars = pytest.importorskip("polars")
    assert entries("c[I, J]", {"c": polars.DataFrame({"u": [1, 2], "v": [3, 4]})}) == {
        (1, "u"): 1, (2, "u"): 2, (1, "v"): 3, (2, "v"): 4}
    assert entries("c[I, J] default 0", {"c": polars.DataFrame(numpy.array([[1, 2, 3]]))}) == {
        (1, 1): 1, (1, 2): 2, (1, 3): 3}
    for name in "price", "offers":
        assert cpc.solve(SPARSE, {name: polars.DataFrame(OFFERS)})["doer"] == {"paint": "Ann", "wire": "Bob"}
    frame = polars.DataFrame({"I": [datetime.datetime(2027, 3, 1), datetime.datetime(2027, 3, 2, 8)], "w": [None, 2]})
    for data in frame, {"w": frame}, {"I": frame["I"], "w": frame["w"]}, {"w": frame.to_struct()}:
        assert entries("w[I] default 7", data) == {"2027-03-01": 7, "2027-03-02T08:00": 2}
    narrow = polars.Series([[0.1, 0.2]], dtype=polars.List(polars.Float32))
    assert cpc.solve("p decimals=9\ndata w[I, J]\nx 0 1\nminimize sum(w) + x\n", {"w": narrow}).objective == 0.3
    with pytest.raises(ValueError, match="cannot tell which rows belong together"):
        cpc.solve(PAIRED.format("w[I] default 0, v[I]"), {"w": SORTED.km, "v": polars.Series([1, 4, 3])})
    for data in frame.lazy(), {"w": frame.lazy()}:
        with pytest.raises(TypeError, match=r"collect\(\)"):
            cpc.solve(PICK, data)


def test_takes_xarray():
    xarray = pytest.importorskip("xarray")
    days = pandas.date_range("2027-03-01", periods=2)
    array = xarray.DataArray([[1, 2], [3, numpy.nan]], {"site": [0, 1], "day": days})
    expected = {(0, "2027-03-01"): 1, (0, "2027-03-02"): 2, (1, "2027-03-01"): 3}
    for c in array, array.fillna(0), array.stack(both=["site", "day"]):
        assert entries("c[Site, Day] default 0", {"c": c}) == expected
    assert entries("c[I]", {"c": array[:, 0].drop_vars("site")}) == {1: 1, 2: 3}
    assert entries("c[I]", {"I": array.day, "c": [5, 6]}) == {"2027-03-01": 5, "2027-03-02": 6}
    assert entries("c[I, J, K] default 0", {"c": array.expand_dims(k=["u"])}) == {
        ("u", *key): value for key, value in expected.items()}
    assert entries("c[I, J] default 0", array.to_dataset(name="c")) == expected
    assert cpc.solve("p\ndata n\nx n..9\nminimize x\n", {"n": array[1, 0]}).objective == 3
    with pytest.raises(TypeError, match="one of its arrays"):
        entries("c[I, J]", {"c": array.to_dataset(name="c")})
    with pytest.raises(ValueError, match="swap_dims"):
        entries("c[I]", {"c": xarray.DataArray([1, 2], {"name": ("i", ["a", "b"])}, "i")})


def test_refuses_pyarrow():
    pyarrow = pytest.importorskip("pyarrow")
    table = pyarrow.table({"w": [1, 2]})
    for data in table, {"w": table}, {"w": table["w"]}, {"w": table.to_batches()[0]}:
        with pytest.raises(TypeError, match=r"to_pandas\(\)"):
            cpc.solve(PICK, data)
