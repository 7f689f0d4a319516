"""A reader of the tables in a wcsp file, to compare outputs that differ in sharing and defaults."""
import collections
import itertools
import math


def rows_of(scope, sizes, default, rows):
    """The function in a form that does not depend on its default, or on variables that it ignores."""
    shape = [sizes[v] for v in scope]
    if math.prod(shape) > 200_000:
        return tuple(scope), default, frozenset(row for row in rows.items() if row[1] != default)
    scope = list(scope)
    costs = [rows.get(key, default) for key in itertools.product(*map(range, shape))]
    for i in reversed(range(len(scope))):
        stride, size = math.prod(sizes[v] for v in scope[i + 1:]), sizes[scope[i]]
        firsts = [costs[start:start + stride] for start in range(0, len(costs), stride * size)]
        if costs == [cost for first in firsts for cost in first * size]:
            costs = [cost for first in firsts for cost in first]
            del scope[i]
    return tuple(scope), tuple(costs)


def summary(path):
    """Equal for files that state the same functions. Globals must each be on one line."""
    with open(path) as file:
        lines = map(str.split, file)
        name, _, _, count, ub = next(lines)
        ub = int(ub)
        sizes = list(map(int, next(lines)))
        functions, shared = collections.Counter(), []
        for _ in range(int(count)):
            words = next(lines)
            arity = abs(int(words[0]))
            scope, default = list(map(int, words[1:arity + 1])), min(int(words[arity + 1]), ub)
            if default == -1:
                functions[tuple(words)] += 1
                continue
            if int(words[-1]) < 0:
                shared_default, rows = shared[-int(words[-1]) - 1]
                default = default if arity > 3 else shared_default
            else:
                numbers = [list(map(int, next(lines))) for _ in range(int(words[-1]))]
                rows = {tuple(row[:-1]): min(row[-1], ub) for row in numbers}
                if int(words[0]) < 0:
                    shared.append((default, rows))
            function = rows_of(scope, sizes, default, rows)
            if function != ((), (0,)):
                functions[hash(function)] += 1
    return name, sizes, ub, functions
