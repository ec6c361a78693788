"""Refusals that name what was meant, and show the same problem in a supported way.

A recipe is a whole file or program. It is made from the user's input if that is short and can be
read, and otherwise from an example.
"""

import json
import re
from collections.abc import Callable, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from instances.arithmetic.numerals import exact_text, rational
from instances.errors import InputError
from instances.operators.derivatives import partials
from instances.operators.formula import Scope
from instances.reading import terms
from instances.reading.parameters import Numbers, formula_text
from instances.reading.problems import problem_from
from instances.reading.sets import KINDS
from instances.reading.tables import items
from instances.reading.terms import Term, Untraceable, node_term

Keys = dict[str, Any]

_LONGEST, _MOST_VARIABLES = 2_000, 30  # the first in characters
_ELLIPSE = {"variables": ["x", "y"], "objective": "x + y"}, "x^2/9 + y^2 <= 1"
_DUOPOLY = {"variables": ["x", "y"]}, ["x*(x + y - 9)", "y*(x + y - 6)"]
_THREE_PLAYERS = np.arange(24).reshape(3, 2, 2, 2) % 5
_TEXT = "import numpy as np; A = np.loadtxt(FILE, delimiter={}, encoding='utf-8-sig', ndmin=2)"
_MATRIX_READERS = {
    ".csv": _TEXT.format("','"),
    ".tsv": _TEXT.format("'\\t'"),
    ".npy": "import numpy as np; A = np.load(FILE)",
    ".npz": (
        "import numpy as np, scipy.sparse; saved = np.load(FILE); "
        "A = scipy.sparse.load_npz(FILE) if 'format' in saved else saved['A']"
    ),
    ".mat": "import scipy.io; A = scipy.io.loadmat(FILE)['A']",
    ".mtx": "import scipy.io; A = scipy.io.mmread(FILE)",
    **dict.fromkeys(
        (".xls", ".xlsx"), "import pandas; A = pandas.read_excel(FILE, header=None).to_numpy()"
    ),
}
_STRATEGIC = """
# A row for each strategy of the first player, and a matrix for each player.
[game]
payoffs = [[[3, 0], [5, 1]], [[3, 5], [0, 1]]]
"""
_NETWORK = """
# The flows on the links 1-2, 2-3 and 1-3, with 20 trips from 1 to 3.
variables = ["a", "b", "c"]
# Each link's time: free flow time * (1 + B*(flow/capacity)^power).
operator = ["2*(1 + 0.15*(a/10)^4)", "3*(1 + 0.15*(b/10)^4)", "6*(1 + 0.15*(c/10)^4)"]
# At each node, the flow out less the flow in is the trips that start less those that end.
set = {kind = "polytope", Aeq = [[1, 0, 1], [-1, 1, 0], [0, -1, -1]], beq = [20, 0, -20], lower = 0}
"""


def _refusal(reason: str, recipe: str) -> InputError:
    return InputError("\n    ".join([f"{reason}:", *recipe.strip().splitlines()]))


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False)


def _restated(reason: str, restate: Callable[..., Keys], given: Any, example: Any) -> InputError:
    def recipe(arguments: Any) -> str:
        return "\n".join(f"{key} = {_toml(value)}" for key, value in restate(*arguments).items())

    try:
        if len(own := recipe(given)) <= _LONGEST:
            return _refusal(f"{reason}. Yours becomes", own)
    except (ValueError, Untraceable, RecursionError):
        pass
    return _refusal(f"{reason}. Here is an example, for {_toml(example)}", recipe(example))


def _gradient(keys: Keys, variables: Sequence[str], formula: object) -> dict[int, Term]:
    scope = Scope(variables, Numbers(keys.get("parameters") or {}).parameters)
    slopes = partials(scope.graph, scope.parse(formula_text(formula)), 0, len(variables))
    return {i: node_term(scope.graph, n, variables) for i, n in slopes}


def _with_multipliers(keys: Keys, constraints: object) -> Keys:
    problem = problem_from(keys, project=True)
    if problem.X.dimension > _MOST_VARIABLES:
        raise ValueError("too long to show")
    names, (graph, components) = list(problem.variables), problem.F.formulas()
    operator, floors = [node_term(graph, n, names) for n in components], []
    stem = "m"
    while any(re.fullmatch(rf"{stem}\d+", name) for name in names):
        stem += "m"
    for k, text in enumerate(items(np.ravel(np.array(constraints, object)), str), 1):
        left, sign, right = re.split("(<=|>=|==|[≤≥=])", text)
        left, right = (right, left) if sign in (">=", "≥") else (left, right)
        for i, slope in _gradient(keys, problem.variables, f"{left} - ({right})").items():
            operator[i] = terms.total([operator[i], terms.times(slope, Term(f"{stem}{k}"))])
        operator.append(Term(f"{right.strip()} - ({left.strip()})"))
        names.append(f"{stem}{k}")
        floors.append("-inf" if sign in ("=", "==") else 0)
    factors = [problem.X.describe(), {"kind": "box", "lower": floors}]
    stated = Numbers(keys.get("parameters") or {}).parameters
    return {
        "variables": names,
        "operator": [term.text for term in operator],
        "set": {"kind": "product", "factors": factors},
    } | ({"parameters": {_toml(name): text for name, text in stated.items()}} if stated else {})


def for_constraints(what: str, keys: Keys, constraints: object) -> InputError:
    reason = (
        f"{what}: constraints go in [set], whose kinds are {', '.join(KINDS)} and product. Linear "
        "ones make a polytope. For a curved one, g(x) <= 0, add a variable m >= 0, its multiplier: "
        "add m times the gradient of g to the operator, and give m the component -g(x)"
    )
    return _restated(reason, _with_multipliers, (keys, constraints), _ELLIPSE)


def _with_own_slopes(keys: Keys, objectives: Sequence[object]) -> Keys:
    problem = problem_from(keys | {"operator": [0] * len(objectives)}, project=True)
    slopes = (_gradient(keys, problem.variables, objective) for objective in objectives)
    operator = [slope.get(i, Term("0")).text for i, slope in enumerate(slopes)]
    stated = problem.to_dict() | {"operator": operator}
    return {key: stated[key] for key in ("variables", "operator", "start", "set")}


def for_objectives(keys: Keys, objectives: Sequence[object]) -> InputError:
    reason = (
        f"objective: it is one formula, and this is a list of {len(objectives):,}. To trade them "
        "off, minimise a weighted sum. If each is the cost of one player, give an operator, with "
        "the derivative of each player's cost in that player's own variables"
    )
    return _restated(reason, _with_own_slopes, (keys, objectives), _DUOPOLY)


def _on_simplices(*payoffs: object) -> Keys:
    table = np.array(payoffs, dtype=object)
    if not table.ndim - 1 == len(payoffs) <= 26 or not 0 < table.size <= _LONGEST:
        raise ValueError("each player needs an array with an axis for each player")
    mixes = [[f"{chr(97 + k)}{s + 1}" for s in range(n)] for k, n in enumerate(table.shape[1:])]
    losses: dict[str, list[Term]] = {name: [] for mix in mixes for name in mix}
    for k, *profile in product(*map(range, table.shape)):
        names = [mix[s] for mix, s in zip(mixes, profile, strict=True)]
        own, loss = names.pop(k), Term(exact_text(-rational(table[k, *profile])), terms.PRODUCT)
        losses[own].append(terms.times(loss, Term("*".join(names), terms.PRODUCT)))
    factors = [{"kind": "simplex", "dimension": len(mix)} for mix in mixes]
    return {
        "variables": list(losses),
        "operator": [terms.total(parts).text for parts in losses.values()],
        "set": {"kind": "product", "factors": factors},
    }


def for_players(payoffs: Sequence[object]) -> InputError:
    reason = (
        f"game: [game] is for two players, and payoffs has {len(payoffs):,} entries. For more, "
        "give an operator on a product of simplices: for each strategy, minus its payoff against "
        "the others' mixes, where payoffs[k][i][j]... is player k's if the first plays i, the "
        "second j, and so on"
    )
    return _restated(reason, _on_simplices, payoffs, _THREE_PLAYERS.tolist())


def for_format(text: str, path: Path) -> InputError | None:
    """For a file that is neither TOML nor JSON."""
    suffix, start, only = (
        path.suffix.lower(),
        text.lstrip()[:200],
        "is not read, only TOML and JSON",
    )
    if suffix in (".nfg", ".efg") or re.match("[NE]FG [12] ", start):
        return _refusal(
            f"a game in Gambit's format {only}. Write its strategic form under [game]. A .nfg file "
            "lists the payoffs column by column, with both players' for each pair of strategies, "
            "so that 3 3 5 0 0 5 1 1 becomes",
            _STRATEGIC,
        )
    if suffix == ".tntp" or start.startswith("<NUMBER OF"):
        return _refusal(
            f"a traffic network in TNTP format {only}. Its equilibrium has a variable for each "
            "link and origin, whose component is the link's time at its total flow. For one origin",
            _NETWORK,
        )
    if reader := _MATRIX_READERS.get(suffix):
        return InputError(
            f"a {suffix} file {only}. Write its numbers under `matrix` in a problem file, or solve "
            "A x = 1 from Python: from perseus_verify import solve; "
            f"{reader.replace('FILE', repr(str(path)))}; "
            "found = solve({'matrix': A, 'offset': -1})"
        )
    if suffix in (".gms", ".mod", ".nl", ".lp", ".mps", ".jl", ".m"):
        return _refusal(
            f"a model in a {suffix} file {only}. State its conditions as an operator. Here x >= 0 "
            "is complementary to x^3 + y >= 2, and y >= 0 to y + 3 >= x",
            'variables = ["x", "y"]\noperator = ["x^3 + y - 2", "y + 3 - x"]\n'
            'set = {kind = "box", lower = 0}',
        )
    return None
