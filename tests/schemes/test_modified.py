"""Modified equations against known values, and against two definitions of their own."""

import pickle
from math import comb

import pytest
import sympy as sp
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import janetlie as jl

x, t, h, tau = sp.symbols("x t h tau")
u = sp.Function("u")(x, t)

FORWARD = "(u[n+1,i] - u[n,i])/tau"
SECOND = "(u[n,i+1] - 2*u[n,i] + u[n,i-1])/h^2"
UPWIND = f"{FORWARD} + c*(u[n,i] - u[n,i-1])/h"
LAX_FRIEDRICHS = "u[n+1,i] = (u[n,i+1] + u[n,i-1])/2 - c*tau/(2*h)*(u[n,i+1] - u[n,i-1])"
DU_FORT_FRANKEL = (
    "(u[n+1,i] - u[n-1,i])/(2*tau) = a*(u[n,i+1] - u[n+1,i] - u[n-1,i] + u[n,i-1])/h^2"
)
LAX_WENDROFF_ERROR = "c*(c^2*tau^2 - h^2)/6*u_xxx - c^2*tau*(h^2 - c^2*tau^2)/8*u_xxxx"
PEACEMAN_RACHFORD = [
    "2*(v[n,i,j] - u[n,i,j])/tau = (v[n,i+1,j] - 2*v[n,i,j] + v[n,i-1,j])/h^2"
    " + (u[n,i,j+1] - 2*u[n,i,j] + u[n,i,j-1])/h^2",
    "2*(u[n+1,i,j] - v[n,i,j])/tau = (v[n,i+1,j] - 2*v[n,i,j] + v[n,i-1,j])/h^2"
    " + (u[n+1,i,j+1] - 2*u[n+1,i,j] + u[n+1,i,j-1])/h^2",
]
ADI_FORM = "u_t = u_xx + u_yy + tau^2*(u_xxxxxx + u_yyyyyy)/12 + h^2*(u_xxxx + u_yyyy)/12"

# name -> the keys of the scheme, its Pi form, and its order in each step
KNOWN = {
    "upwind": (
        {"scheme": UPWIND, "order": 2},
        "u_t + c*u_x = c*(h - c*tau)/2*u_xx - c*(2*c^2*tau^2 - 3*c*tau*h + h^2)/6*u_xxx",
        {"tau": 1, "h": 1},
    ),
    "Courant number by name": (
        {"scheme": ["C = c*tau/h", "u[n+1,i] = u[n,i] - C*(u[n,i] - u[n,i-1])"]},
        "u_t + c*u_x = c*(h - c*tau)/2*u_xx",
        {"tau": 1, "h": 1},
    ),
    "MacCormack": (
        {
            "scheme": [
                "v[n,i] = u[n,i] - c*tau/h*(u[n,i+1] - u[n,i])",
                "u[n+1,i] = (u[n,i] + v[n,i] - c*tau/h*(v[n,i] - v[n,i-1]))/2",
            ],
            "dependent": "u",
            "order": 3,
        },
        f"u_t + c*u_x = {LAX_WENDROFF_ERROR}",
        {"tau": 2, "h": 2},
    ),
    "Richtmyer": (
        {
            "scheme": [
                "u[n+1/2,i+1/2] = (u[n,i] + u[n,i+1])/2 - c*tau/(2*h)*(u[n,i+1] - u[n,i])",
                "u[n+1,i] = u[n,i] - c*tau/h*(u[n+1/2,i+1/2] - u[n+1/2,i-1/2])",
            ],
            "order": 3,
        },
        f"u_t + c*u_x = {LAX_WENDROFF_ERROR}",
        {"tau": 2, "h": 2},
    ),
    "Lax-Friedrichs": (
        {"scheme": LAX_FRIEDRICHS},
        "u_t + c*u_x = (h^2/tau - c^2*tau)/2*u_xx",
        None,
    ),
    "Du Fort-Frankel": (
        {"scheme": DU_FORT_FRANKEL},
        "u_t = a*u_xx + (a*h^2/12 - a^3*tau^2/h^2)*u_xxxx",
        None,
    ),
    "BDF2": (
        {
            "scheme": "(3*u[n+1,i] - 4*u[n,i] + u[n-1,i])/(2*tau)"
            " = (u[n+1,i+1] - 2*u[n+1,i] + u[n+1,i-1])/h^2"
        },
        "u_t = u_xx + tau^2*u_xxxxxx/3 + h^2*u_xxxx/12",
        {"tau": 2, "h": 2},
    ),
    "Peaceman-Rachford": (
        {"scheme": PEACEMAN_RACHFORD, "dependent": "u"},
        ADI_FORM,
        {"tau": 2, "h": 2},
    ),
    "Peaceman-Rachford with half levels": (
        {"scheme": [line.replace("v[n,", "u[n+1/2,") for line in PEACEMAN_RACHFORD]},
        ADI_FORM,
        {"tau": 2, "h": 2},
    ),
    "compact": (
        {
            "scheme": [
                "(d[n,i-1] + 4*d[n,i] + d[n,i+1])/6 = (u[n,i+1] - u[n,i-1])/(2*h)",
                "(u[n+1,i] - u[n-1,i])/(2*tau) + d[n,i] = 0",
            ],
            "dependent": "u",
        },
        "u_t + u_x = tau^2*u_xxx/6 + h^4*u_xxxxx/180",
        {"tau": 2, "h": 4},
    ),
    "Yee": (
        {
            "scheme": [
                "(E[n+1,i] - E[n,i])/tau = (B[n+1/2,i+1/2] - B[n+1/2,i-1/2])/h",
                "(B[n+1/2,i+1/2] - B[n-1/2,i+1/2])/tau = (E[n,i+1] - E[n,i])/h",
            ]
        },
        ["E_t = B_x + (h^2 - tau^2)/24*B_xxx", "B_t = E_x + (h^2 - tau^2)/24*E_xxx"],
        {"tau": 2, "h": 2},
    ),
    "wave": (
        {"scheme": f"(u[n+1,i] - 2*u[n,i] + u[n-1,i])/tau^2 = c^2*{SECOND}"},
        "u_tt = c^2*u_xx + c^2*(h^2 - c^2*tau^2)/12*u_xxxx",
        {"tau": 2, "h": 2},
    ),
    "seven-point Laplacian": (
        {
            "scheme": "u[i+1,j,k] + u[i-1,j,k] + u[i,j+1,k] + u[i,j-1,k] + u[i,j,k+1] + u[i,j,k-1]"
            " = 6*u[i,j,k] + h^2*exp(u[i,j,k])"
        },
        "u_xx + u_yy + u_zz + h^2*(u_xxxx + u_yyyy + u_zzzz)/12 = exp(u)",
        {"h": 2},
    ),
    "arbitrary flux": (
        {"scheme": f"{FORWARD} + (f(u[n,i]) - f(u[n,i-1]))/h", "functions": "f(u)"},
        "u_t + diff(f(u), x) = h/2*diff(f(u), x, x) - tau/2*diff(diff(f(u), u)^2*u_x, x)",
        {"tau": 1, "h": 1},
    ),
    "coefficient in x and t": (
        {"scheme": f"{FORWARD} + x*t*(u[n,i+1] - u[n,i-1])/(2*h)"},
        "u_t + x*t*u_x + tau/2*(x^2*t^2*u_xx + x*t^2*u_x - x*u_x) + h^2*x*t*u_xxx/6",
        {"tau": 1, "h": 2},
    ),
    "exponential fitting": (
        {"scheme": f"{FORWARD} + (u[n,i+1] - u[n,i-1])/(2*h) = h/2*coth(h/2)*{SECOND}"},
        "u_t + u_x - u_xx + (tau/2 - h^2/12)*(u_xx - 2*u_xxx + u_xxxx)",
        {"tau": 1, "h": 2},
    ),
    "root of squared differences": (
        {"scheme": f"{FORWARD} + sqrt(4*h^2 + (u[n,i+1] - u[n,i-1])^2)/(2*h)"},
        "u_t + sqrt(1 + u_x^2) + tau*u_x^2*u_xx/(2*(1 + u_x^2))"
        " + h^2*u_x*u_xxx/(6*sqrt(1 + u_x^2))",
        {"tau": 1, "h": 2},
    ),
    "abs of a difference": (
        {"scheme": f"{FORWARD} + abs(u[n,i+1] - u[n,i])/h", "assume": "u_x < 0"},
        "u_t - u_x + (tau - h)*u_xx/2",
        {"tau": 1, "h": 1},
    ),
    "Runge-Kutta": (
        {
            "scheme": [
                "k1 = a*y[n]",
                "k2 = a*(y[n] + h*k1/2)",
                "k3 = a*(y[n] + h*k2/2)",
                "k4 = a*(y[n] + h*k3)",
                "y[n+1] = y[n] + h*(k1 + 2*k2 + 2*k3 + k4)/6",
            ]
        },
        "y_t = a*y - h^4*a^5*y/120",
        {"h": 4},
    ),
    "implicit midpoint rule": (
        {
            "scheme": ["m[n] = y[n] + h/2*exp(m[n])", "y[n+1] = y[n] + h*exp(m[n])"],
            "dependent": "y",
        },
        "y_t = exp(y) + h^2*exp(3*y)/24",
        {"h": 2},
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_known_modified_equations(name):
    keys, form, accuracy = KNOWN[name]
    result = jl.modified_equation(jl.Scheme(**keys))
    scheme = result.problem
    expected = jl.Equation(
        form,
        independent=[variable.name for variable in scheme.independent],
        dependent=[function.name for function in scheme.dependent],
        functions=keys.get("functions"),
    )
    for found, wanted in zip(result.pi_form, expected.equations, strict=True):
        assert sp.expand((found - wanted).doit()) == 0
    assert result.to_json().get("accuracy") == accuracy


def test_a_steady_error_that_vanishes_on_the_solutions_does_not_lower_the_order():
    edges, corners = "u[i+1,j] + u[i-1,j] + u[i,j+1] + u[i,j-1]", "u[i+1,j+1] + u[i-1,j-1]"
    nine_point = f"4*({edges}) + {corners} + u[i+1,j-1] + u[i-1,j+1] = 20*u[i,j]"
    assert jl.modified_equation(nine_point).accuracy == {h: 6}
    assert jl.modified_equation(f"{nine_point} + 6*h^2*u[i,j]").accuracy == {h: 2}


def test_many_nested_stages_are_neither_too_large_nor_taken_for_zero():
    def from_stage(v):
        return f"u[n,i] + tau*({v}[n,i+1]^2 - 2*{v}[n,i]^2 + {v}[n,i-1]^2)/h^2"

    stages = [f"{new}[n,i] = {from_stage(old)}" for old, new in zip("uabc", "abcd", strict=True)]
    scheme = jl.Scheme([*stages, f"u[n+1,i] = {from_stage('d')}"], dependent="u")
    result = jl.modified_equation(scheme)
    assert result.equations == (u.diff(t) - sp.expand((u**2).diff(x, 2)),)
    assert result.accuracy == {tau: 1, h: 2}


def test_time_derivatives_that_no_equation_gives_are_pointed_out():
    scheme = jl.Scheme([f"{FORWARD} = p[n,i]", f"p[n,i] = {SECOND}"], dependent="u, p")
    result = jl.modified_equation(scheme)
    assert result.pi_form[0].has(sp.Function("p")(x, t).diff(t))
    assert "no time derivative of p" in str(result)


def test_the_gamma_form_keeps_time_derivatives():
    result = jl.modified_equation(f"{FORWARD} = {SECOND}")
    error = tau * u.diff(t, 2) / 2 - h**2 * u.diff(x, 4) / 12
    assert result.equations == (u.diff(t) - u.diff(x, 2),)
    assert result.gamma_form == (result.equations[0] + error,)
    assert (result.scaling, result.order) == ("tau ~ h^2", 2)
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize(
    ("scheme", "scaling", "words"),
    [
        (LAX_FRIEDRICHS, None, "depends on h^2/tau, which must go to zero"),
        (LAX_FRIEDRICHS, "tau ~ h^2", "depends on h^2/tau, which does not go to zero"),
        (DU_FORT_FRANKEL, "tau ~ h", "depends on tau^2/h^2, which does not go to zero"),
    ],
)
def test_conditional_consistency_is_said(scheme, scaling, words):
    result = jl.modified_equation(jl.Scheme(scheme, scaling=scaling))
    assert words in " ".join(str(result).split())


@pytest.mark.parametrize(("meant", "code"), [("2*u_t = -2*c*u_x", 0), ("u_t = c*u_x", 1)])
def test_the_equation_that_was_meant_is_checked(run, meant, code):
    outcome = run("modified", UPWIND, "--equations", meant, "--json")
    assert (outcome.code, outcome.json["matches_equations"]) == (code, code == 0)


@pytest.mark.parametrize(
    ("scheme", "code", "words"),
    [
        ("u[n+1,i] = 2*u[n,i]", 2, "approximates no differential equation"),
        ("u_t = u_xx", 2, "needs a scheme"),
        (f"{FORWARD} + minmod(u[n,i], u[n,i+1])", 3, "minmod is not supported"),
        (f"{FORWARD} + abs(u[n,i])*(u[n,i] - u[n,i-1])/h", 3, "abs and sign are not smooth"),
    ],
)
def test_refusals(run, scheme, code, words):
    outcome = run("modified", scheme)
    assert (outcome.code, outcome.out) == (code, "")
    assert words in outcome.err


def test_a_stage_that_no_equation_gives_is_refused():
    scheme = jl.Scheme(["v[n]^3 + v[n] = y[n]", "y[n+1] = y[n] + h*v[n]^2"], dependent="y")
    with pytest.raises(jl.UnsupportedError, match="cannot eliminate the stage v"):
        jl.modified_equation(scheme)


def truncated(expr, order):
    """A polynomial in h without its terms beyond an order."""
    return sp.Add(*(c * h**k for (k,), c in sp.Poly(expr, h).terms() if k <= order))


def difference(order, level):
    return " + ".join(
        f"({(-1) ** k * comb(order, k)})*u[n+{level},i+{order - k}-1]" for k in range(order + 1)
    )


weights = st.lists(st.integers(-3, 3), min_size=3, max_size=3)


@settings(max_examples=8)
@given(old=weights, new=weights, speed=st.integers(1, 3))
def test_a_linear_scheme_agrees_with_the_logarithm_of_its_amplification_factor(old, new, speed):
    old[0] = speed - new[0]
    terms = [
        f"({weight})*({difference(order, level)})/h"
        for level, row in enumerate((old, new))
        for order, weight in enumerate(row, 1)
    ]
    scheme = jl.Scheme(" + ".join([FORWARD, *terms]), scaling="tau ~ h", order=3)
    # On u = exp(x + rate*t), the factor is exp(rate*tau) = (1 - A)/(1 + B).
    (form,) = jl.modified_equation(scheme).pi_form
    values = {d: int(t not in d.variables) for d in form.atoms(sp.Derivative)}
    rate = -form.xreplace(values).subs(tau, h / 2)
    forward, back = (sum((sign * h) ** k / sp.factorial(k) for k in range(5)) for sign in (1, -1))

    def logarithm(row, sign):
        symbol = sum(w * (forward - 1) ** order * back for order, w in enumerate(row, 1))
        small = truncated(sign * symbol / 2, 4)
        return truncated(-sum((-small) ** k / k for k in range(1, 5)), 4)

    assert sp.expand(rate * h / 2 - logarithm(old, -1) + logarithm(new, 1)) == 0


def taylor_solution(slope, degree):
    """The solution of `u_t = slope` about the origin, with derivatives below the fourth in it."""
    ring, big_x, _ = sp.ring("x t", sp.QQ)
    jets = sp.symbols("w:4")
    slope = sp.Poly(slope.xreplace({u.diff((x, k)): w for k, w in enumerate(jets)}), x, *jets)
    solution = 1 + big_x + big_x**2
    for power in range(1, degree + 1):
        values = [big_x, solution]
        while len(values) <= len(jets):
            values.append(values[-1].diff(big_x))
        right = ring.zero
        for exponents, number in slope.terms():
            factors = [v for v, n in zip(values, exponents, strict=True) for _ in range(n)]
            term = ring(number)
            for factor in factors:
                term = ring({(a, b): v for (a, b), v in (term * factor).items() if b < power})
            right += term
        solution += ring({(a, power): v / power for (a, b), v in right.items() if b == power - 1})
    return lambda *point: sp.QQ.to_sympy(solution(*map(sp.QQ.from_sympy, point)))


@settings(max_examples=5, phases=[Phase.generate])
@given(c=st.lists(st.integers(-2, 2), min_size=3, max_size=3), order=st.integers(1, 2))
def test_the_residual_of_a_nonlinear_scheme_falls_at_the_predicted_rate(c, order):
    text = (
        f"{FORWARD} + (u[n,i]^2 - u[n,i-1]^2)/h + ({c[0]})*u[n+1,i]*(u[n,i+1] - u[n,i])/h"
        f" + ({c[1]})*u[n,i-1]*u[n,i+1] + ({c[2]})*x*u[n+1,i+1]"
    )
    scheme = jl.Scheme(text, scaling="tau ~ h", order=order)
    (form,) = jl.modified_equation(scheme).pi_form

    def residual(step):
        steps = {h: step, tau: step}
        solution = taylor_solution((u.diff(t) - form).xreplace(steps), order + 2)
        nodes = {
            value: solution(*(index.as_coeff_Add()[0] * step for index in value.indices[::-1]))
            for value in scheme.scheme[0].atoms(sp.Indexed)
        }
        return scheme.scheme[0].xreplace({**nodes, **steps, x: 0})

    coarse, fine = residual(sp.Rational(1, 10**6)), residual(sp.Rational(1, 10**7))
    assert float(sp.log(abs(coarse / fine), 10)) == pytest.approx(order + 1, abs=0.01)


@pytest.mark.parametrize(
    ("scheme", "assumptions"),
    [
        (f"{FORWARD} = (a*(u[n,i+1] - u[n,i]) + (1 - a)*(u[n,i] - u[n,i-1]))/h", ["2*a - 1"]),
        (f"{FORWARD} = (1 - a)*{SECOND} + a*{SECOND.replace('[n,', '[n+1,')}", ["2*a - 1"]),
        (f"u[n+1,i] = u[n,i] + a*h^2*{SECOND} + tau*(u[n,i+1] - u[n,i-1])/(2*h)", ["a"]),
        (f"{FORWARD} = {SECOND}", []),
    ],
)
def test_constants_that_remove_the_leading_error_are_excluded(scheme, assumptions):
    assert jl.modified_equation(scheme).to_json()["assumptions"] == assumptions
