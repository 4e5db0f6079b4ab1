"""Functions that are defined by others, and derivatives. A formula calls the arguments u, v and w."""

from functools import lru_cache

from tree import Tree, call, formula

INVERSES = ["sin", "cos", "tan", "sinh", "cosh", "tanh"]

# By name and number of arguments.
DEFINITIONS = {
    **{(f"arc{name}", 1): f"a{name}(u)" for name in INVERSES},
    ("ln", 1): "log(u)",
    ("log10", 1): "log(u)/log(10)",
    ("log2", 1): "log(u)/log(2)",
    ("cot", 1): "cos(u)/sin(u)",
    ("sec", 1): "1/cos(u)",
    ("csc", 1): "1/sin(u)",
    ("cbrt", 1): "sign(u)*abs(u)^(1/3)",
    ("factorial", 1): "gamma(u + 1)",
    ("hypot", 2): "sqrt(u*u + v*v)",
    ("pow", 2): "u^v",
    ("min", 2): "if(u < v, u, v)",
    ("max", 2): "if(u < v, v, u)",
    ("legendre", 2): "legendre(u, 0, v)",
}

# The derivative by each argument, which is undefined where there is none. An integer argument has an empty one.
PARTIALS = {
    ("+", 2): ["1", "1"],
    ("-", 2): ["1", "-1"],
    ("*", 2): ["v", "u"],
    ("/", 2): ["1/v", "-u/v^2"],
    ("^", 2): ["v*generic(u)^(v - 1)", "u^v*log(generic(u))"],
    ("sqrt", 1): ["1/(2*sqrt(u))"],
    ("abs", 1): ["u/abs(u)"],
    ("exp", 1): ["exp(u)"],
    ("log", 1): ["1/u"],
    ("sin", 1): ["cos(u)"],
    ("cos", 1): ["-sin(u)"],
    ("tan", 1): ["1/cos(u)^2"],
    ("asin", 1): ["1/sqrt(1 - u^2)"],
    ("acos", 1): ["-1/sqrt(1 - u^2)"],
    ("atan", 1): ["1/(1 + u^2)"],
    ("sinh", 1): ["cosh(u)"],
    ("cosh", 1): ["sinh(u)"],
    ("tanh", 1): ["1/cosh(u)^2"],
    ("asinh", 1): ["1/sqrt(u^2 + 1)"],
    ("acosh", 1): ["1/sqrt(u^2 - 1)"],
    ("atanh", 1): ["1/(1 - u^2)"],
    ("sign", 1): ["0/u"],
    ("floor", 1): ["0/(u - floor(u))"],
    ("min", 2): ["(1 - 1/sign(u - v))/2", "(1 + 1/sign(u - v))/2"],
    ("max", 2): ["(1 + 1/sign(u - v))/2", "(1 - 1/sign(u - v))/2"],
    ("gamma", 1): ["gamma(u)*polygamma(0, u)"],
    ("polygamma", 2): ["", "polygamma(u + 1, v)"],
    ("besselj", 2): ["", "(besselj(u - 1, v) - besselj(u + 1, v))/2"],
    ("besseli", 2): ["", "(besseli(u - 1, v) + besseli(u + 1, v))/2"],
    ("legendre", 3): ["", "", "((u + v)*legendre(max(u - 1, 0), v, w) - u*w*legendre(u, v, w))/generic(1 - w^2)"],
    ("ellipk", 1): ["(ellipe(u)/(1 - u) - ellipk(u))/(2*generic(u))"],
    ("ellipe", 1): ["(ellipe(u) - ellipk(u))/(2*generic(u))"],
    ("ellipf", 2): [
        "1/sqrt(1 - v*sin(u)^2)",
        "((ellipe(u, v) - (1 - v)*ellipf(u, v))/generic(v) - sin(2*u)/(2*sqrt(1 - v*sin(u)^2)))/(2*generic(1 - v))",
    ],
    ("ellipe", 2): ["sqrt(1 - v*sin(u)^2)", "(ellipe(u, v) - ellipf(u, v))/(2*generic(v))"],
    ("generic", 1): ["1"],
}


def applied(text: str, arguments: tuple[Tree, ...]) -> Tree:
    return formula(text, **dict(zip("uvw", arguments, strict=False)))


def total(terms: list[Tree]) -> Tree:
    return call("+", terms[0], total(terms[1:])) if len(terms) > 1 else terms[0] if terms else Tree("0")


@lru_cache(maxsize=1000)
def derivative(tree: Tree, symbol: str) -> Tree:
    """By the chain rule. It means nothing where `tree` is undefined."""
    arguments, key = tree.arguments, (tree.head, len(tree.arguments))
    if not arguments or not tree.has(symbol):
        return Tree(str(int(tree.head == symbol)))
    if tree.head == "^" and arguments[1].head.isdigit():
        n = int(arguments[1].head)
        partials = [f"{n}*u^{max(n - 1, 0)}", ""]
    elif tree.head == "binomial":
        k = int(arguments[1].head)
        partials = [" + ".join(["0", *(f"({(-1) ** (j - 1)}/{j})*binomial(u, {k - j})" for j in range(1, k + 1))]), ""]
    elif key in PARTIALS:
        partials = PARTIALS[key]
    else:
        return derivative(applied(DEFINITIONS[key], arguments), symbol)
    moving = [(text, inner) for text, inner in zip(partials, arguments, strict=True) if inner.has(symbol)]
    return total([call("*", applied(text, arguments), derivative(inner, symbol)) for text, inner in moving])
