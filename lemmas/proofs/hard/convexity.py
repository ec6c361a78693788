"""f is convex in z and concave in y, term by term, so F is monotone."""

from sympy import Expr

from lemmas.proofs.classical import young
from lemmas.proofs.hard.notation import GAMMA, d, f, other, p, penalty, w, y, y_dot, z_dot
from lemmas.proofs.hard.premises import gradient_along, inner_product, saddle
from lemmas.proofs.kernel import Chain, proves
from lemmas.proofs.notation import F, anywhere
from lemmas.proofs.rules import summed
from lemmas.proofs.terms import Dot, k


@proves("f is convex in z")
def convex(chain: Chain, start: Expr, end: Expr) -> None:
    """f(·, y) lies above its tangent."""
    tangent = young(w(start, k), w(end, k), p - 1)
    chain.derive(
        "each w^p is above its tangent",
        f(start, start) + z_dot(F(start), end - start),
        f(end, start),
        saddle(start, start),
        gradient_along(start, end - start)[0],
        summed(tangent, d, y(start, k)).times(GAMMA / p),
        saddle(end, start).times(-1),
    )


@proves("f is concave in y")
def concave(chain: Chain, start: Expr, end: Expr) -> None:
    """f(z, ·) lies below its tangent."""
    tangent = young(y(start, k), y(end, k), p)
    chain.derive(
        "each y^(p+1) is above its tangent",
        f(start, end),
        f(start, start) - y_dot(F(start), end - start),
        saddle(start, end),
        summed(tangent, d, penalty(k)).times(GAMMA / (p * (p + 1))),
        gradient_along(start, end - start)[1],
        saddle(start, start).times(-1),
    )


@proves("F is monotone")
def monotone(chain: Chain) -> None:
    one_way, back = (
        chain.derive(
            "both tangents",
            Dot(F(start), end - start),
            f(end, start) - f(start, end),
            inner_product(F(start), end - start),
            convex(start, end),
            concave(start, end),
        )
        for start, end in ((anywhere, other), (other, anywhere))
    )
    chain.derive("add them", 0, Dot(F(other) - F(anywhere), other - anywhere), one_way, back)
