"""Denominators that hold derivatives: clearing them must neither add solutions nor keep poles."""

import pytest

import janetlie as jl


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("1/(y'' + cos(x)) = 1", "y'' + cos(x) = 1"),
        ("1/(y'' + sqrt(2)) = 1", "y'' + sqrt(2) = 1"),
        ("1/(y'' + sqrt(1 + x^2)) = 1", "y'' + sqrt(1 + x^2) = 1"),
        ("(y'' - cos(x))/(y'' + cos(x)) = 0", "y'' = cos(x)"),
        ("(y''^2 - 2)/(y'' + sqrt(2)) = 0", "y'' = sqrt(2)"),
        ("(u_t - u*u_x)/(1 + u_x*cos(u)) = 0", "u_t = u*u_x"),
        ("u_xx/(u_tt + sqrt(3)) = u_tt/(u_tt + sqrt(3))", "u_xx = u_tt"),
        ("(y' - tan(x))/(1 + y'*tan(x)) = 1", "y' - tan(x) = 1 + y'*tan(x)"),
        ("(u_t - u_x)*sec(u_x) = 0", "u_t = u_x"),
        ("(u_t - u_x)*(u_x + cos(x))^(n - 1) = 0", "u_t = u_x"),
        ("(u_x - v_y)/(1 + v_x*cos(v)) = 0; u_y = -v_x", "u_x = v_y; u_y = -v_x"),
        ("u_x*u_t = 0; v_t = v_xx/u_x", "u_t = 0; v_t = v_xx/u_x"),
    ],
)
def test_a_quotient_has_the_symmetries_of_its_numerator(text, plain):
    first, second = (jl.reduce(each.split(";")) for each in (text, plain))
    assert [b.equation for b in first.basis] == [b.equation for b in second.basis]


def test_equations_that_hold_only_at_a_pole_are_refused():
    with pytest.raises(jl.InvalidInputError, match="a denominator vanishes"):
        jl.reduce(["u_x = 0", "v_t = v_xx/u_x"])


def test_a_factor_that_cancels_for_special_constants_makes_a_case():
    table = jl.classify("(y''^2 - 1)/(y'' + a) = 0")
    assert [table.case_at(a=a).dimension for a in (-1, 0, 1)] == [8, 4, 8]


@pytest.mark.parametrize(
    "text", ["(u_t - sqrt(2))*(u_x - sqrt(2))", "(y''^2 + x*sqrt(2))*(y' - sqrt(2))"]
)
def test_a_product_that_factoring_misses_is_refused(text):
    with pytest.raises(jl.UnsupportedError, match="each factor"):
        jl.reduce(text)
