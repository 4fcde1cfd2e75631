"""Roots, absolute values and inverses: the signs that are taken must fit the solutions."""

import pytest

import janetlie as jl

ADVECTION = "(u[n+1,i] - u[n,i])/tau = (u[n,i+1] - u[n,i-1])/(2*h)"


def reduced(text, assume=None):
    return jl.reduce(jl.Equation(text.split(";"), assume=assume))


@pytest.mark.parametrize(
    ("text", "assume", "plain"),
    [
        ("y'' = sqrt(y'' + 2)", None, "y'' = 2"),
        ("y''*abs(y'') = -1", "y'' < 0", "y'' = -1"),
        ("y'' = -1; z'' = abs(y'')", "y'' < 0", "y'' = -1; z'' = 1"),
        ("sqrt(y'' + 1) = -y; z'' = (sqrt(y'' + 1) + y)*z^2", None, "y'' = y^2 - 1; z'' = 0"),
        ("u_t*u_x^(n + 1) = u_x^(n + 3)", None, "u_t = u_x^2"),
        ("(u_t - u_x^2)*(u_x + 1)^(3/2)", None, "u_t = u_x^2"),
        ("y''^2 = 1", "y'' > 0", "y'' = 1"),
        ("y''^2 = y''", "y'' != 0", "y'' = 1"),
        ("y''^2 = y''", "y'' >= 0", "y''^2 = y''"),
        ("(y'' - 1)/(1 + 1/y'')", None, "y'' = 1"),
        ("sqrt(1/(y'' + cos(x))) = 1", None, "y'' + cos(x) = 1"),
        ("exp(u_xx - u_t) = 1; u_t*u_x = 0", None, "u_xx = u_t; u_t*u_x = 0"),
        ("exp(y'') = 2; z'' = y''", None, "y'' = log(2); z'' = log(2)"),
        (
            "u_t*u_x = 1; v_t = exp(u_t) + exp(u_x)",
            None,
            "u_t*u_x = 1; v_t = exp(1/u_x) + exp(u_x)",
        ),
    ],
)
def test_only_the_solutions_in_the_region_count(text, assume, plain):
    first, second = reduced(text, assume), reduced(plain)
    assert first.exhaustive
    assert [b.equation for b in first.basis] == [b.equation for b in second.basis]


@pytest.mark.parametrize(
    ("text", "assume"),
    [
        ("sqrt(y'') = -1", None),
        ("sqrt(y'') = a", "a < 0"),
        ("sqrt(y'' + x) + y^2 + 1", None),
        ("atan(y'') = 2", None),
        ("abs(y'') + 2*y'' = -3", None),
        ("y''*abs(y'') = -1", None),
        ("y'' = -1; z'' = abs(y'')", None),
    ],
)
def test_a_region_without_solutions_is_refused(text, assume):
    with pytest.raises(jl.UnsupportedError, match="found no real"):
        reduced(text, assume)


def test_a_contradiction_inside_a_root_is_found():
    with pytest.raises(jl.InvalidInputError, match="contradict"):
        reduced("sqrt(u_xx + 3) = 2; u_t = u_x^2")


@pytest.mark.parametrize(
    ("meant", "positive"), [("u_t = abs(u_x)", ["u_x"]), ("sqrt(u_t) = sqrt(u_x)", ["u_t", "u_x"])]
)
def test_a_limit_matches_in_a_stated_region(meant, positive):
    found = jl.modified_equation(jl.Scheme(ADVECTION, equations=meant)).to_json()
    assert (found["matches_equations"], sorted(found["positive"])) == (True, positive)


def test_a_root_in_the_denominator_of_a_scheme_is_no_factor():
    scheme = "(u[n+1,i] - u[n,i])/tau = 1/((u[n,i+1] - u[n,i-1])/(2*h) + sqrt(2))"
    assert jl.symmetries(scheme).comparison.equation_dimension == 10
