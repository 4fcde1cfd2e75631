"""`numpy_code`."""

from janetlie.api.pipeline import Pipeline, Subject
from janetlie.schemes.numpy_code import step_source


def numpy_code(scheme: Subject) -> str:
    """Python source that defines `step`: one time step of an explicit scheme, on a periodic grid.

    `step` takes the known levels of each function, the newest first, and returns the new ones.
    The steps, the constants, the given functions, and those independent variables that occur in
    the scheme are keyword arguments.

    >>> print(numpy_code("u[n+1,i] = u[n,i] - c*tau/h*(u[n,i] - u[n,i-1])"))  # doctest: +ELLIPSIS
    import numpy
    ...
    def step(u, *, h, tau, c):
        ...
        u_m1 = numpy.roll(u, (1,), (0,))
        u_new = -c*tau*(u - u_m1)/h + u
        return u_new
    <BLANKLINE>
    """
    return step_source(Pipeline(scheme).scheme)
