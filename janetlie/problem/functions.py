"""The functions that may occur in a problem, and the derivatives of arbitrary ones."""

from collections.abc import Callable, Mapping, Sequence

import sympy as sp
from sympy.core.function import AppliedUndef

from janetlie.errors import LimitError
from janetlie.problem import limits


class RealAbs(sp.Function):  # type: ignore[misc]
    """The absolute value of a real quantity. SymPy's `Abs` brings in complex parts."""

    @classmethod
    def eval(cls, argument: sp.Expr) -> sp.Expr | None:
        """SymPy's hook for simplifying an application. It gets an expression, never text."""
        return abs(argument) if argument.is_number else None

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self / self.args[0]

    def _sympystr(self, printer: sp.StrPrinter) -> str:
        return f"Abs({printer.doprint(self.args[0])})"


_CIRCULAR = ["sin", "cos", "tan", "cot", "sec", "csc"]
_ANGLES = [*_CIRCULAR, *(f"{name}h" for name in _CIRCULAR)]

ELEMENTARY = {
    **{name: getattr(sp, name) for name in ("exp", "log", "sqrt", "cbrt", *_ANGLES)},
    **{f"{prefix}{name}": getattr(sp, f"a{name}") for prefix in ("a", "arc") for name in _ANGLES},
    "ln": sp.log,
    "log10": lambda argument: sp.log(argument, 10),
    "log2": lambda argument: sp.log(argument, 2),
    "abs": RealAbs,
    "Abs": RealAbs,
    "sign": lambda argument: RealAbs(argument) / argument,
    "sgn": lambda argument: RealAbs(argument) / argument,
}

# Read, so that they can be refused by name and so that printed solutions can be read back.
SPECIAL = {
    name: getattr(sp, name)
    for name in (
        *("airyai", "airybi", "airyaiprime", "airybiprime", "erf", "erfc", "erfi", "Ei", "Si"),
        *("Ci", "Shi", "Chi", "li", "LambertW", "fresnels", "fresnelc"),
    )
}
_OF_TWO = {
    **{name: getattr(sp, name) for name in ("besselj", "bessely", "besseli", "besselk", "log")},
    **dict.fromkeys(("pow", "Pow", "Power"), sp.Pow),
    "Log": lambda base, argument: sp.log(argument, base),  # Mathematica has the base first
    "Rational": lambda numerator, denominator: numerator / denominator,
    "Integral": sp.Integral,
}

INVERSES: dict[type, Callable[[sp.Expr], sp.Expr]] = {
    function: inverse
    for pair in (
        *((sp.exp, sp.log), (sp.sin, sp.asin), (sp.cos, sp.acos), (sp.tan, sp.atan)),
        *((sp.cot, sp.acot), (sp.sinh, sp.asinh), (sp.cosh, sp.acosh), (sp.tanh, sp.atanh)),
    )
    for function, inverse in (pair, pair[::-1])
}
# By their names in lower case, in text and in SymPy.
UNSUPPORTED = {
    **dict.fromkeys(
        ("min", "max", "minmod", "superbee", "floor", "ceil", "ceiling", "mod", "heaviside"),
        "it is not smooth",
    ),
    **dict.fromkeys(
        ("piecewise", "heavisidetheta", "unitstep", "dirac", "diracdelta"), "it is not smooth"
    ),
    **dict.fromkeys(
        ("conj", "conjugate", "im", "arg"), "enter the real and the imaginary part as a system"
    ),
    **dict.fromkeys(("div", "grad", "curl", "rot"), "write out the derivatives"),
    **dict.fromkeys(("int", "integrate"), "equations must be differential ones"),
    **dict.fromkeys(("dsolve", "pdsolve", "ndsolve", "rifsimp"), "give the equations alone"),
    "sum": "write out its terms",
}


def differentiated(expr: sp.Expr, variables: Sequence[sp.Expr]) -> sp.Expr:
    """The derivative of `expr`, one variable at a time, so that it cannot grow unseen."""
    inner = max((d.derivative_count for d in expr.atoms(sp.Derivative)), default=0)
    limits.check_order(inner + len(variables))
    is_plain = isinstance(expr, AppliedUndef) and all(a.is_Symbol for a in expr.args)
    if is_plain and variables:
        return expr.diff(*variables)
    for count, variable in enumerate(variables):
        if count > 1:  # unless like terms are collected, their number doubles at every step
            expr = _distributed(expr)
        if limits.size_of(expr).parts > limits.DIFFERENTIATED_PARTS:
            raise LimitError(
                f"an expression of more than {limits.DIFFERENTIATED_PARTS} parts is differentiated"
            )
        expr = expr.diff(variable)
    if any(not power.exp.is_number for power in expr.atoms(sp.Pow)):
        return sp.powsimp(expr, deep=True, combine="exp")  # n*u^(n - 1), not n*u^n/u
    return expr


def _distributed(expr: sp.Expr) -> sp.Expr:
    """`expr` with the sums among its factors multiplied out, where that is cheap."""
    if expr.is_Add:
        return sp.Add(*map(_distributed, expr.args))
    sums = [factor for factor in sp.Mul.make_args(expr) if factor.is_Add]
    if len(sums) != 1:
        return expr
    rest = sp.Mul(*(factor for factor in expr.args if not factor.is_Add))
    return sp.Add(*(rest * term for term in sp.Add.make_args(_distributed(sums[0]))))


def as_arbitrary_derivative(expr: sp.Expr) -> tuple[AppliedUndef, tuple[int, ...]] | None:
    """`expr` as an arbitrary function, with how often it is differentiated by each argument."""
    if isinstance(expr, AppliedUndef):
        return expr, (0,) * len(expr.args)
    if not isinstance(expr, sp.Subs | sp.Derivative):
        return None
    inner = as_arbitrary_derivative(expr.expr)
    if inner is None:
        return None
    application, orders = inner
    if isinstance(expr, sp.Subs):
        return application.xreplace(dict(zip(expr.variables, expr.point, strict=True))), orders
    counts = list(orders)
    for variable, count in expr.variable_count:
        if variable not in application.args:
            return None
        place = application.args.index(variable)
        if not _stands_apart(application, place):
            return None
        counts[place] += int(count)
    return application, tuple(counts)


def _stands_apart(application: AppliedUndef, place: int) -> bool:
    """Whether SymPy writes the derivative by this argument without `Subs`."""
    argument = application.args[place]
    others = application.args[:place] + application.args[place + 1 :]
    if argument.is_Symbol:
        return not any(other.has(argument) for other in others)
    return bool(argument._diff_wrt) and argument not in others


def arbitrary_derivative(application: AppliedUndef, orders: tuple[int, ...]) -> sp.Expr:
    """The inverse of `as_arbitrary_derivative`, with `Subs` only where it is needed."""
    arguments = list(application.args)
    taken = {symbol.name for symbol in application.atoms(sp.Symbol)}
    names = (f"s{k or ''}" for k in range(len(arguments) + len(taken) + 1))
    unused = (sp.Symbol(name) for name in names if name not in taken)
    points = {}
    for place, argument in enumerate(application.args):
        if orders[place] and not _stands_apart(application, place):
            arguments[place] = next(unused)
            points[arguments[place]] = argument
    counts = [(argument, order) for argument, order in zip(arguments, orders, strict=True) if order]
    if not counts:
        return application
    derivative = sp.Derivative(application.func(*arguments), *counts)
    if len(counts) > 1:
        derivative = derivative.canonical  # the order that SymPy's own `diff` gives
    return sp.Subs(derivative, tuple(points), tuple(points.values())) if points else derivative


def substitute(expr: sp.Expr, values: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """`expr` with `values` put in all at once, also under derivatives of arbitrary functions."""
    if not values or not expr.has(sp.Derivative):
        return expr.xreplace(values)
    if expr in values:
        return values[expr]
    if parts := as_arbitrary_derivative(expr):
        application, orders = parts
        arguments = (substitute(argument, values) for argument in application.args)
        return arbitrary_derivative(application.func(*arguments), orders)
    return expr.func(*(substitute(argument, values) for argument in expr.args))


def with_real_symbols(expr: sp.Expr, **facts: bool) -> sp.Expr:
    """`expr` in symbols that SymPy knows to be real, so that it can tell its sign."""
    return expr.xreplace({symbol: sp.Dummy(real=True, **facts) for symbol in expr.free_symbols})


def is_exponential(expr: sp.Expr) -> bool:
    """Such a factor has no zero: a symbolic power of zero is taken to be undefined."""
    return isinstance(expr, sp.exp) or (expr.is_Pow and not expr.exp.is_Rational)


def known_function(name: str, count: int | None = None) -> Callable[..., sp.Expr] | None:
    """The function of this name and `count` arguments, also in a spelling such as `ArcTan`."""
    tables = {1: [ELEMENTARY, SPECIAL], 2: [_OF_TWO], None: [ELEMENTARY, SPECIAL, _OF_TWO]}
    spellings = (name, name.lower()) if name[:1].isupper() and len(name) > 2 else (name,)
    found = (table[s] for s in spellings for table in tables.get(count, []) if s in table)
    return next(found, None)


def is_function_name(name: str) -> bool:
    """Whether a call of this name has a meaning of its own."""
    return name == "Subs" or known_function(name) is not None or name.lower() in UNSUPPORTED
