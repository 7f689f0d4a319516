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
