"""Python's values as data."""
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
