"""Small traces of format 3."""

from perseus_verify import check

BOX = {"kind": "box", "lower": -2, "upper": 2}
TURN = {"matrix": [[1, 2], [-2, 1]], "start": [1, 0], "set": BOX}
STEPS = [
    {"x": ["1/2", "1/4"], "y": [1, -1], "lam": 2, "calls": 2},
    {"x": ["1/3", "-1/5"], "y": ["3/2", 0], "lam": "1/2", "calls": 4},
    {"x": [0, "1/8"], "y": [-1, "1/7"], "lam": 3, "calls": 5},
]


def document(steps=STEPS, problem=TURN, **keys):
    head = {"format": 3, "problem": problem, "order": 1, "lipschitz": 3, "rounding": 0}
    return head | {"steps": steps} | keys


def judged(formula, **keys):
    return check(document(claims={"it": formula}, **keys)).claims["it"]
