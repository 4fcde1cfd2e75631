"""Dimensions from the literature, and systems that are not given in solved or passive form."""

import pytest
import sympy as sp

import janetlie as jl
from benchmarks.families import einstein
from janetlie.api.pipeline import Pipeline
from janetlie.errors import InvalidInputError, UnsupportedError
from janetlie.field import with_room
from janetlie.lie import manifold
from janetlie.lie.determining import determining_system
from janetlie.problem.files import problem_from
from janetlie.problem.model import Equation

FUNCTIONS = {"f(": "f(s)", "g(": "g(s)"}
NAVIER_STOKES = "u_t + u*u_x + v*u_y + p_x = u_xx + u_yy; v_t + u*v_x + v*v_y + p_y = v_xx + v_yy"
PAINLEVE_VI = (
    "y'' = (1/y + 1/(y - 1) + 1/(y - x))*y'^2/2 - (1/x + 1/(x - 1) + 1/(y - x))*y'"
    " + y*(y - 1)*(y - x)/(x^2*(x - 1)^2)"
    "*(a + b*x/y^2 + c*(x - 1)/(y - 1)^2 + d*x*(x - 1)/(y - x)^2)"
)


@with_room
def reduced(text, **keys):
    functions = [declared for start, declared in FUNCTIONS.items() if start in text]
    return Pipeline(Equation(text.split(";"), functions=functions, **keys)).reduced


def counts(text, **keys):
    data = reduced(text, **keys).free_data
    return [data.count(order) for order in range(5)]


@pytest.mark.parametrize(
    ("text", "dimension"),
    [
        ("y'' = 0", 8),
        ("y''' = 0", 7),
        ("y''' + y*y'' = 0", 2),  # Blasius
        ("y''' = 2*y*y'' - 3*y'^2", 3),  # Chazy
        ("9*y''^2*y''''' - 45*y''*y'''*y'''' + 40*y'''^3", 8),  # the conics
        ("y'' = 6*y^2 + x", 0),  # Painleve I
        (PAINLEVE_VI, 0),
        ("u_t + u*u_x = nu*u_xx", 5),
        ("u_t + u*u_x + u_xxx", 4),
        ("u_t = u^3*u_xxx", 5),  # Harry Dym
        ("u_xt = sin(u)", 3),
        ("u_t = (f(u)*u_x)_x", 3),  # Ovsiannikov's classification
        ("u_t = (u^n*u_x)_x", 4),
        ("u_t = (u^(-4/3)*u_x)_x", 5),
        ("x_tt = -x/(x^2 + y^2)^(3/2); y_tt = -y/(x^2 + y^2)^(3/2)", 3),  # Kepler
        ("v_x = u; v_t = u_x/(1 + u^2)", 5),  # a potential symmetry
        # Not linear in any derivative of the highest order, or in any at all
        ("u_x^2 + u_y^2 = 1", 10),
        ("sqrt(u_x) + sqrt(u_y) = 1", 10),
        ("u_xx*u_yy - u_xy^2 = 1", 9),
        ("(u_x/sqrt(1 + u_x^2 + u_y^2))_x + (u_y/sqrt(1 + u_x^2 + u_y^2))_y", 7),
        ("x_t^2 + y_t^2 = 1", 10),  # null curves, and their conformal group
        ("u_x^2 + v_x^2 = 1; u_y^2 + v_y^2 = 1; u_x*u_y + v_x*v_y = 0", 15),
        # Derivatives inside functions
        ("u_t = f(u_xx)", 5),
        ("u_t = (abs(u_x)^(p - 2)*u_x)_x", 5),
        ("log(y'') = y'", 3),
        ("atan(u_xx) + atan(u_yy) = 1", 8),
        ("u_x = v; u_t = f(u_x)*v_x", 4),
        # Hidden integrability conditions
        ("u_zz + y*u_xx = 0; u_yy = 0", 17),
        ("u_xx = 0; u_yy = 0; u_xy = 0", 15),
        ("u_xx + u_yy = 0; u_x^2 + u_y^2 = 1", 7),
    ],
)
def test_dimension(text, dimension):
    dependent = {"dependent": "x, y"} if text.startswith("x_t") else {}
    assert reduced(text, **dependent).free_data.dimension == dimension


def test_navier_stokes_needs_the_consequences_of_its_constraint():
    # Three constants, and three functions of time: two moving frames and the pressure.
    data = reduced(f"{NAVIER_STOKES}; u_x + v_y = 0").free_data
    assert [data.count(order) for order in range(5)] == [6, 5, 3, 3, 3]


def test_two_dimensional_gravity_has_every_change_of_coordinates():
    # Two functions of two variables, whose first derivatives move the metric, and its scaling.
    data = Pipeline(problem_from(einstein(2))).reduced.free_data
    assert [data.count(order) for order in range(5)] == [5, 8, 8, 10, 12]


@pytest.mark.parametrize(
    ("text", "simplified"),
    [
        ("(u_t - u*u_xx)^3", "u_t = u*u_xx"),
        ("y''^2 - 2*cos(y)*y'' + 1 - sin(y)^2", "y'' = cos(y)"),
        ("exp(u_t) = exp(u_xx + u^2)", "u_t = u_xx + u^2"),
        ("(1 + u_x^2)*(u_t - u*u_x)", "u_t = u*u_x"),
        ("y'' = sqrt(y'') + 2", "y'' = 4"),
        ("(y'' - y)*(sqrt(y'') + 1)", "y'' = y"),
        ("(y''^3 - y)*(y' - x)", "y'' = y^(1/3)"),
        ("y''^3 = -8", "y'' = -2"),
        ("y'^(3/2) = y", "y' = y^(2/3)"),
        ("u_x*v_x = 0; u_x = v_x", "u_x = 0; v_x = 0"),
        ("u_x*u_tt = 0; u_x = 0", "u_x = 0; u_xt = 0"),
        ("u_x*(u_xx - 1) = 0; u_x*u_xx = 0", "u_x = 0"),
        ("u_x^2 + v_x^2 = 1; v_x = 1", "u_x = 0; v_x = 1"),
        ("u_xx^2 + v_x^2 = 1; w_x = v; w_xx = 1", "u_xx = 0; v_x = 1; w_x = v"),
        ("w_xxxx = u_x; w_xxx = 0; u_x*v_xt = v_x", "w_xxx = 0; u_x = 0; v_x = 0; u_xt = 0"),
        ("u_t = u_xx; u_x^2 = u_t; u_xt = 0", "u_x = 0; u_t = 0"),
    ],
)
def test_equations_with_the_same_solutions_have_the_same_symmetries(text, simplified):
    first, second = reduced(text), reduced(simplified)
    assert {first.space.expression(form) for form, _ in first.basis.equations()} == {
        second.space.expression(form) for form, _ in second.basis.equations()
    }


@pytest.mark.parametrize(
    ("text", "dimension", "remark"),
    [
        ("y''*(y'' - 1)", 4, "2 components"),
        ("y''*y''' = 0", 7, "factors of lower order"),
        ("(y''^3 - y)*(y' - x)", 2, "factors of lower order"),
        ("y'^3 + x*y' = y", 3, "several branches"),  # a hexagonal web
        ("sin(y'') = 1/2", 8, "principal branch"),
        ("y'' = f(y')", 2, "generic"),
    ],
)
def test_what_was_assumed_is_said(text, dimension, remark):
    result = reduced(text)
    assert result.free_data.dimension == dimension
    assert [remark in note for note in result.premises().notes] == [True]


@pytest.mark.parametrize(
    ("text", "is_warned"),
    [
        ("y'' = y'*sqrt(y'^2 + a*y' + 1)", True),  # 8 symmetries at a = 2
        ("u_t = (1 + exp(u_x))^a", True),  # one more at a = 1
        ("u_t = u_x^a*u_xx", False),
        ("y'' = a*sqrt(y'^2 + 1)", False),
    ],
)
def test_constants_that_can_relate_functions_of_derivatives_are_named(text, is_warned):
    notes = reduced(text).premises().notes
    assert any("Special values of a can relate" in note for note in notes) == is_warned


def test_a_false_branch_of_a_root_is_not_called_exhaustive():
    # The resultant also holds the solutions on which the root is not positive.
    assert not Pipeline("y'' + 2*sqrt(y'' + 1) + (y'' + 1)^(3/2) = y").determining.is_exhaustive
    assert Pipeline("sqrt(u_x^2 + u_y^2) = 1").determining.is_exhaustive


def test_a_search_that_is_given_up_is_not_called_exhaustive(monkeypatch):
    pipelines = [Pipeline(["u_xx = u_y^2", "u_yy = u_x^2"]) for _ in range(2)]
    assert pipelines[0].determining.is_exhaustive
    monkeypatch.setattr(manifold, "_LARGEST_PRODUCT", 1)
    assert not pipelines[1].determining.is_exhaustive
    assert "given up" in pipelines[1].system.premises.notes[0]


@pytest.mark.parametrize(
    ("text", "factors"),
    [
        ("u_t = u_x^n*u_xx", ["n"]),
        ("y'' = y'^n", ["n", "n - 1", "n - 2", "n - 3"]),
        ("u_t = (u^n*u_x)_x", ["n", "3*n + 4"]),
        ("u_t = (a*u + b)*u_xx", ["a", "a*u + b"]),
        ("y'' = sin(a*y') + sin(y')", ["a", "a - 1", "a + 1"]),
        ("y'' = 2*sin(a*y')^2 + cos(y')", ["2*a - 1", "2*a + 1"]),
        ("y'' = asin(a*y')*sin(y')", ["a"]),
        ("y'' = a^y' - exp(y')", ["log(a)", "log(a) - 1"]),
    ],
)
def test_the_special_values_are_among_the_assumptions(text, factors):
    assert set(factors) <= set(map(str, reduced(text).premises().nonzero))


def test_a_jet_under_a_branching_constant_stays_a_variable():
    problem = Equation("u_t = u_x^n*u_xx")
    system = determining_system(problem, problem.equations, (), [sp.Symbol("n")]).system
    assert [variable.name for variable in system.space.variables] == ["x", "t", "u", "u_x"]
    assert system.completed().free_data.dimension == 5


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("u_x = 1; u_y = x", InvalidInputError, "contradict"),
        ("u_x*u_tt = 1; u_x = 0", InvalidInputError, "contradict"),
        ("u_x = y*u; u_y = 0", UnsupportedError, "imply u = 0"),
        ("u_t = v_x; v = u^2", UnsupportedError, "equation 2 has no derivative"),
        ("y = x*y' + exp(y')", UnsupportedError, "cannot solve for y_x"),
    ],
)
def test_refusals(text, error, message):
    with pytest.raises(error, match=message):
        reduced(text)


def test_a_long_consequence_is_abridged_in_its_message():
    relation = "(u + v + x + 1)^6 + u"
    with pytest.raises(UnsupportedError, match=r"imply .{100,160} = 0") as refusal:
        jl.reduce(jl.Equation(["u_x = v_x", f"u_x = v_x + {relation}"], dependent=["u", "v"]))
    assert "... = 0" in str(refusal.value)
