"""Differential equations as people paste them. Subscripts of expected values are alphabetical."""

import pytest

from janetlie import Equation, InvalidInputError, UnsupportedError
from janetlie.problem.reader import read_expression

SPELLINGS = {
    "u_t + u*u_x - nu*u_xx": [
        "u_t + u*u_x - nu*u_xx",
        "u_t + (u^2/2)_x = nu*u_xx",
        "u_t + 0.5*(u**2)_x == nu*u_xx",
        r"u_{t} + u u_{x} = \nu u_{xx}",
        r"$u_t + \left(\frac{1}{2}u^2\right)_x - \nu\,u_{xx} = 0$",
        r"\frac{\partial u}{\partial t} + u\frac{\partial u}{\partial x} = \nu u_{,xx}",
        r"{\displaystyle {\frac {\partial }{\partial t}}u+uu_x=\nu {d^2u \over dx^2}.}",
        r"(\partial_t + u \partial_x - \nu \partial_x^2) u = 0",
        r"\partial_tu + \frac12\partial_x u^2 = \nu\partial_{xx} u",
        r"\pdv{u}{t} + u\pdv{u}{x} = \nu\pdv[2]{u}{x}",
        "u_t + u\u00b7u_x \u2212 \u03bd\u00a0u_xx = 0",
        "u\u209c + uu\u2093 = \u03bdu\u2093\u2093",
        "\U0001d462_\U0001d461 + \u00bd(u\u00b2)_x = \U0001d708 u_xx",
        "∂u/∂t + u ∂u/∂x = nu ∂2u/∂x2",
        "> pde := Diff(u(x,t),t) + u(x,t)*diff(u(x,t),x) = nu*diff(u(x,t),x$2);",
        "u[t] + u*u[x] = nu*u[x,x]",
        "D[2](u)(x,t) + u(x,t)*(D[1](u))(x,t) = nu*D[1,1](u)(x,t)",
        r"eqn = D[u[x,t],t] + u[x,t] D[u[x,t],x] == \[Nu] D[u[x,t],{x,2}]",
        r"Derivative[0,1][u][x,t] + u[x,t] u^{(1,0)}(x,t) == \[Nu] Derivative[2,0][u][x,t]",
        "Eq(Derivative(u(x, t), t) + u(x, t)*u(x, t).diff(x), nu*Derivative(u(x, t), (x, 2)))",
        "eq = sp.Eq(u.diff(t) + u*u.diff(x), nu*u.diff(x, 2))",
        "u_t + u*u_x =\n  nu*u_xx,   (2.1)",
        "\\begin{split}\nu_t & + uu_x \\\\\n& = \\nu u_{xx} \\label{a} % Burgers\n\\end{split}",
    ],
    "y_xx + sin(y)": [
        "y'' + sin y = 0",
        'y" + sin(y)',
        "y\u2033(x) + sin(y(x)) = 0",
        "d^2y/dx^2 + sin(y)",
        "d2y/dx2 + sin(y)",
        "d/dx(dy/dx) + sin(y)",
        r"\frac{{\rm d}^2 y}{\mathrm{d}x^2} + \sin y = 0",
        r"\frac{d^{2}}{d x^{2}} y{\left(x \right)} + \sin{\left(y{\left(x \right)} \right)} = 0",
        r"{\frac {d^{2}}{d{x}^{2}}}y \left( x \right) +\sin \left( y \left( x \right) \right)",
        "(D@@2)(y)(x) + sin(y(x))",
        "y''[x] + Sin[y[x]] == 0",
    ],
    "u_t - v_x, v_t - u*u_x": [
        "u_t = v_x\n# a comment\n\nv_t = uu_x",
        "u_t = v_x; v_t = uu_x",
        r"u_t = v_x, \quad v_t = uu_x.",
        r"\begin{align} u_t &= v_x \\ v_t &= uu_x \end{align}",
        r"\left\{\begin{array}{l} u_t = v_x, \\[2pt] v_t = u u_x \end{array}\right.",
        r"\[ u_t = v_x \] \[ v_t = uu_x \]",
        "{D[u[x,t],t] == D[v[x,t],x], D[v[x,t],t] == u[x,t] D[u[x,t],x]}",
        "sys := [diff(u(x,t),t) = diff(v(x,t),x),\n diff(v(x,t),t) = u(x,t)*diff(u(x,t),x)]:",
    ],
    "u_1_t - u_2_x, u_2_t - u_1_x": [
        "u_{1t} = u_{2x}; u_{2t} = u_{1x}",
        "u_{1,t} = u_{2,x}; u_{2,t} = u_{1,x}",
        "(u_1)_t = (u_2)_x; u_2_t = u_1_x",
    ],
    "u_t + 6*u*u_x + u_xxx": ["u_t + 6uu_x + u_{3x}", "u_t + 3(u^2)_x + u_3x", "u_t+6uu_x+u_{x^3}"],
    "y_xxxx - y": ["y^{(4)} = y", "y^{iv} = y", "y'''' = y"],
    "x_tt + x": [r"\ddot{x} + x = 0", "\u1e8d + x = 0", "x'' + x = 0", r"\ddot x(t) + x(t)"],
    "u_xx*u_yy - u_xy**2": ["u_xxu_yy = u_xy^2", "u_{xx}u_{yy} = u^2_{yx}"],
    "u_t - n*u**(n - 1)*u_x**2 - u**n*u_xx": ["u_t = (u^nu_x)_x", r"u_t = \left[u^n u_x\right]_x"],
    "2*f_xxx + f*f_xx": ["2f''' + ff'' = 0"],
    "x*y_xx + y": ["xy'' + y = 0"],
    "u_t - u_xx - u*(1 - u)**2": ["u_t = u_xx + u(1 - u)^2"],
    "u_t - u_rr - u_r/r": [r"u_t = \frac1r (ru_r)_r"],
    "u_rr + u_thetatheta": ["u_rr + u_\u03b8\u03b8", r"u_{rr} + u_{\theta\theta}"],
    "u_x_1x_1 + u_x_2": ["u_{x_1x_1} + u_{x_2}"],
    "u_t - u_xx/10 - u/1000": ["u_t = 0.1*u_xx + 1e-3*u", "u_t = .1*u_xx + 1.e-3*u"],
    "u_t - u_xtilde": [r"u_t = u_{\tilde x}"],
    "x_t - x**(n + 1) - x**n": ["dx/dt = x^{n+1} + x^n"],
    "u_t - a*u/b - u_xx/2 - sqrt(12)": [r"u_t = \frac ab u + \frac12 u_{xx} + √12"],
    "u_t - log(u)/log(2) - u_x**2": ["u_t = Log[2, u] + pow(u_x, 2)", r"u_t = \log_2 u + u_x^2"],
    "u_t - Abs(u)*u_x": ["u_t = |u| u_x", "u_t = abs(u)*u_x"],
    "u_t - D*u_xx - E*u**2 - I*u - S - gamma/Re": ["u_t = D*u_xx + E*u^2 + I*u + S + gamma/Re"],
    "u_t - c_0*u_x - a_1 - T_inf": [r"u_t = c_0 u_x + a[1] + T_\infty"],
    "u_t + v*u_x, v - u**2": ["u_t + vu_x = 0; v = u^2"],
}


@pytest.mark.parametrize(
    ("text", "expected"), [(text, value) for value, texts in SPELLINGS.items() for text in texts]
)
def test_is_read_without_a_warning(read, assert_reads, text, expected):
    problem, warnings = read(text)
    assert_reads(problem, expected)
    assert not warnings


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        ("y'' + ay' + by", "y_xx + a*y_x + b*y", "by is read as b*y; if it is one name"),
        ("u_t = Du*u_xx", "u_t - Du*u_xx", "Du is read as one constant, not as D*u"),
        ("mx'' + kx", "m*x_tt + k*x", "mx is read as m*x"),
        ("V_t + rSV_S = rV", "V_t + r*S*V_S - r*V", "rSV is read as r*S*V"),
        ("m_t + 2mu_x; m = u_xx", "m_t + 2*m*u_x, m - u_xx", "mu is read as m*u"),
        ("u_t = u_xx + ru(1 - u)", "u_t - u_xx - r*u*(1 - u)", "ru is read as r*u"),
        ("u_t = u_x + nu(u+1)", "u_t - u_x - nu*(u + 1)", "nu*(...), not as a function"),
        ("u_t = a(uu_x)_x", "u_t - a*(u*u_xx + u_x**2)", "a*(...), not as a function"),
        ("u_t = k(u)u_xx", "u_t - k(u)*u_xx", "arbitrary function, not as k*(...)"),
        (r"u_t = k\left(u\right)u_x", "u_t - k(u)*u_x", "arbitrary function"),
        ("u_t = k u_x + k(u)", "u_t - k(u)*u_x - k(u)", "arbitrary function"),
        ("u_tt = c^2(x) u_xx", "u_tt - c(x)**2*u_xx", "arbitrary function"),
        ("u_xt = ue^u", "u_tx - u*exp(u)", "Euler's number"),
        ("u_xt = e*u + e^u", "u_tx - e*u - exp(u)", "Euler's number"),
        ("u_xt = E^u", "u_tx - E**u", "E is read as a constant"),
        ("i u_t + u_xx", "i*u_t + u_xx", "not as the imaginary unit"),
        ("u_t = I*(u_xx + u)", "u_t - I*(u_xx + u)", "not as the imaginary unit"),
        ("u_t = c_p u_xx", "u_t - c_p*u_xx", "c_p is read as a constant, not as a derivative"),
        ("T_t = T_xx + T_a", "T_t - T_xx - T_a", "T_a is read as a derivative by a"),
        ("u_t = u_x + u2", "u_t - u_x - u2", "not as a power or a derivative"),
        ("y^(4) + y = 0", "y_xxxx + y", "a derivative, not as y^4"),
        ("u_t = u_x + 1j*u", "u_t - u_x - j*u", "not as part of the number"),
        ("u_t = 1/2 u_x", "u_t - u_x/2", "not 1/(2*a)"),
        ("u_t = u_x^1/2", "u_t - u_x/2", "not as a^(1/2)"),
        ("u_t = u_xx   (3)", "u_t - u_xx", "the equation's number"),
        (r"u_t = \partial_x u \, x", "u_t - x*u_x", "acting on one factor"),
        ("w'' = z*w", "w_xx - z*w", "by x, and z as a constant"),
        ("u_t + p_x", "u_t + p_x", "more than there are equations"),
    ],
)
def test_a_guess_comes_with_a_warning(read, assert_reads, text, expected, warning):
    problem, warnings = read(text)
    assert_reads(problem, expected)
    assert warning in warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("u_t = uxx", "uxx may mean u_xx or u*x*x"),
        ("u_t + u*ux = u_xx", "column 9: ux may mean u_x or u*x"),
        ("u_t = 2*nu(u+1)", "the product nu*(...) or a function"),
        ("u_t = f(x - t)u_x", "the product f*(...) or a function"),
        ("u_t = u_xx/2u", "a/b c may mean"),
        ("u_xt = e^2u", "where the exponent ends"),
        ("u_xt = sinu", "sinu may mean sin(u)"),
        ("u_t = sin x u_x", "where the function's argument ends"),
        (r"u_x = \tan^{-1}(u)", "inverse function"),
        ("y'' = y^(3)", "may mean y''' or y^3"),
        ("u^1_t = u^2_x", "number the components"),
        (r"u_t = \Delta u", "for the Laplacian set `independent`"),
        ("u_t = D_x(u u_x)", "D with a subscript"),
        (r"\frac{Du}{Dt} = u_{xx}", "material derivative"),
        (r"\phi_t = \varphi \phi_x", "two shapes of phi"),
        ("u(x,y)_x = u(y,x)", "another order"),
        ("u_t = u_x + u(x, t - 1)", "can only be taken at (x, t)"),
        ("u(x,t)_t = Subs(u_x, x, 0)", "another point"),
        ("u_t = u_x + T_t^2 + u_env", "subscript env"),
        ("u_t = u_x\n- u^2", "may continue the one before"),
        ("u_t = a*u_x, a = 2", "belong in `assume`"),
        ("u_t = u_x, x > 0", "conditions belong in `assume`"),
        ("u_t = 1,5 u_x", "decimals with a point"),
        (r"u_t = u_x \text{ in } \Omega", "the word 'in'"),
        ("u_t = u_x = 0", "a second ="),
        ("u_t = u_t", "0 = 0"),
        ("u_t = (u_x", "column 7: this '(' is never closed"),
        ("u_t = u_x)", "column 10: ')' closes nothing"),
        ("u_t = u_x +", "column 12: expected a name"),
        ("u_t = u_x/0", "division by zero"),
        ("u_t = u_x*log(0)", "undefined"),
        ("u_t = \u00b1u_x", "each sign"),
        ("u = 1", "found no derivative"),
        ("u_t = __import__('os').getcwd()", "column 7"),
        (r"u_t = \frac{d}{dr} r \frac{du}{dr}", "expected one of the variables t"),
    ],
)
def test_is_refused_with_the_cause(read, text, message):
    with pytest.raises(InvalidInputError) as error:
        read(text)
    assert message in str(error.value)


@pytest.mark.parametrize("term", ["max(u, 0)", "Heaviside(u)", "div(u)", "conjugate(u)"])
def test_known_functions_that_are_unsupported_are_not_taken_for_arbitrary_ones(read, term):
    with pytest.raises(UnsupportedError, match="not supported"):
        read(f"u_t = u_xx + {term}")


@pytest.mark.parametrize(
    "text", ["u_t = \nu u_xx", "u_t + 2\nu u_xx = 0", "u_t = \tau u_x", "u_t = \frac{u_x}{2}"]
)
def test_latex_in_an_ordinary_python_string_is_refused(text):
    with pytest.raises(InvalidInputError, match='write r"'):
        Equation(text)


def test_declarations_decide(read, assert_reads):
    problem, warnings = read("u_t = ux*u_x + e^u + T_a", constants="ux, e, T_a")
    assert_reads(problem, "u_t - ux*u_x - e**u - T_a")
    assert not warnings
    assert_reads(read("u_t = Δ^2 u", independent="x y t")[0], "u_t - u_xxxx - 2*u_xxyy - u_yyyy")
    assert_reads(read("u_t = Δu_x", constants="Delta")[0], "u_t - Delta*u_x")
    assert_reads(read("u_t = dt/dx*u_x", constants="dt, dx")[0], "u_t - dt/dx*u_x")


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("u_t = mu*u_xx", {"constants": "mu1"}, "mu is not declared; did you mean mu1"),
        ("u_t = diff(u, z)", {"independent": "x, t"}, "one of the variables x, t"),
        ("u_t = dt/dx*u_x", {"independent": "x, t", "dependent": "u"}, "this derivative is 0"),
        ("u_t = x_t", {"dependent": "u", "independent": "x, t"}, "x is one of the variables"),
        ("u_t = (v)_x", {"dependent": "u", "independent": "x, t"}, "not a function"),
        ("u_t = g*u_x", {"functions": "g(s)"}, "give the arguments of g"),
        ("u_t = Δu", {"independent": "r, t"}, "x, y or z"),
    ],
)
def test_what_contradicts_the_declarations_is_refused(read, text, keys, message):
    with pytest.raises(InvalidInputError, match=message):
        read(text, **keys)


def test_variables_are_in_alphabetical_order_with_time_last():
    problem = Equation("diff(u(t,y,x), t) = u_yy + u_xx")
    assert [variable.name for variable in problem.independent] == ["x", "y", "t"]


def test_a_given_function_has_one_derivative_in_all_notations():
    scope = Equation("u_t = k(u)*u_xx", functions="k(u)")._scope()
    texts = ["k'(u)", "k_u", "diff(k(u), u)", "D(k)(u)", "k(u)_x/u_x", "Subs(diff(k(s), s), s, u)"]
    (u,) = scope.dependent.values()
    assert {read_expression(text, scope, "") for text in texts} == {scope.functions["k"].diff(u)}
