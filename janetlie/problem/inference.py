"""Which names are the independent and the dependent variables, where the user has not said."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from janetlie.errors import InvalidInputError
from janetlie.problem.functions import is_function_name
from janetlie.problem.names import glued_function
from janetlie.problem.scope import conventional_order, split_into
from janetlie.problem.spelling import GREEK, WORDS
from janetlie.problem.syntax import (
    Apply,
    Call,
    Differentiate,
    Group,
    Laplacian,
    Line,
    Name,
    Node,
    Number,
    Partial,
    Power,
    Prime,
    Slots,
    Subscript,
    head_name,
    names_in,
    stem_of,
    unwrapped,
)

_USUAL = frozenset([*"xyztrsXYZT", "xi", "eta", "zeta", "theta", "phi", "tau", "rho"])


@dataclass(frozen=True)
class _Derivative:
    """What is differentiated, and by what; a prime names no variable."""

    operand: Node
    variables: list[str]
    subscript: str = ""  # as written, where it might also be a label, as in `c_p`

    @property
    def head(self) -> str:
        return head_name(self.operand) or ""


def infer_variables(
    lines: Sequence[Line], independent: list[str], dependent: list[str], others: Collection[str]
) -> tuple[list[str], list[str]]:
    """Fill in the lists that are empty. `others` are declared constants and functions."""
    if independent and dependent:
        return independent, dependent
    inference = _Inference(lines, independent, others)
    dependent = dependent or inference.dependent()
    independent = independent or inference.independent(dependent)
    if not (independent and dependent):
        what = ", ".join(dependent) or "a function"
        raise InvalidInputError(
            f"{lines[0].source.label}: found no derivative of {what}; write derivatives as "
            "u_xx, y'' or diff(u, x), or set `independent` and `dependent`"
        )
    return independent, dependent


def too_many_unknowns(names: Sequence[str]) -> str:
    return (
        f"{', '.join(names)} are all read as dependent variables, more than there are equations; "
        "if some are constants or given functions, set `dependent`"
    )


class _Inference:
    def __init__(
        self, lines: Sequence[Line], independent: list[str], others: Collection[str]
    ) -> None:
        self._lines, self._independent, self._others = lines, independent, others
        self._warn = lines[0].source.warn
        self._nodes = [node for line in lines for node in line.walk()]
        self._calls = dict(self._plain_calls())
        subscripts = [node for node in self._nodes if isinstance(node, Subscript) and node.text]
        written = " ".join(node.text or "" for node in subscripts)
        numbered = re.findall("[A-Za-z]_?[0-9]", written) if re.search("[a-z]_?1", written) else []
        parts = (part for node in subscripts for item in node.items for part in item.walk())
        whole = [part.text for part in parts if isinstance(part, Name) and part.whole]
        self._accented = [name for name in whole if name.endswith(("bar", "hat", "tilde"))]
        self._letters = {*independent} or {
            *GREEK,
            *self._accented,
            *numbered,
            *re.findall("[A-Za-z]", written),
        }
        # Nobody counts a derivative once: u_{1t} belongs to u_1, and then u_{2x} to u_2.
        self._families = {head_name(n) for n in subscripts if re.match(r"[01]\D", n.text or "")}
        inside = {id(part) for node in subscripts for item in node.items for part in item.walk()}
        self._bare = {n.text for n in self._nodes if isinstance(n, Name) and id(n) not in inside}
        self._derivatives = [d for node in self._nodes for d in self._derivatives_in(node)]

    def _plain_calls(self) -> Iterator[tuple[str, list[str]]]:
        """The names that are called on a list of distinct names, as in `u(x, t)`."""
        for node in self._nodes:
            if isinstance(node, Call) and (name := head_name(node)) and not is_function_name(name):
                arguments = [a.text for a in node.arguments if isinstance(a, Name)]
                if len(set(arguments)) == len(node.arguments):
                    yield name, arguments

    def _derivatives_in(self, node: Node) -> Iterator[_Derivative]:
        match node:
            case Prime():
                yield _Derivative(unwrapped(node.base), [])
            case Laplacian():
                yield _Derivative(unwrapped(node.operand), [])
            case Differentiate():
                names = [variable.text for variable in node.variables if isinstance(variable, Name)]
                yield _Derivative(unwrapped(node.operand), names)
            case Call(head=Slots()) if head_name(node) in self._calls:
                yield _Derivative(node, self._calls[head_name(node) or ""])
            case Apply():
                partials = (n.text or "" for n in node.operator.walk() if isinstance(n, Partial))
                names = [v for text in partials for v in split_into(text, self._letters) or ()]
                yield _Derivative(unwrapped(node.operand), names)
            case Subscript(text=str(text)) if not isinstance(node, Partial):
                operand, head = unwrapped(node.base), head_name(node)
                if head in self._families and (parts := re.fullmatch("([0-9]+)(.+)", text)):
                    operand, text = Name(node.column, f"{head}_{parts[1]}"), parts[2]
                row = split_into(text, self._letters)
                if row and text != "inf" and f"{head}_{text}" not in self._others:
                    yield _Derivative(operand, row, text if isinstance(node.base, Name) else "")
            case Power(base=Name(), exponent=Group(items=(Number(),))):
                line_texts = (line.source.text for line in self._lines)
                if any(re.fullmatch(r"[^_'∂\\]*\^\([4-9]\)[^_'∂\\]*", t) for t in line_texts):
                    yield _Derivative(node.base, [])  # y^(4), with no other derivative

    # The dependent variables

    def dependent(self) -> list[str]:
        count = len(self._lines)
        heads: dict[str, Node] = {}
        for derivative in self._derivatives:
            head, operand = derivative.head, derivative.operand
            is_product = isinstance(operand, Call) and head not in self._calls
            if head and not (head in self._others or is_function_name(head) or is_product):
                heads.setdefault(head, stem_of(operand))
        heads |= self._glued_only(heads)
        found = self._without_products({h: n for h, n in heads.items() if h not in self._calls})
        found = self._without_labels(found)
        if len(found) < count:
            found += self._written_with_arguments(list(heads), found)
            found = self._without_products({h: heads.get(h, Name(0, h, True)) for h in found})
        if len(found) < count:
            found += self._defined(found)
        if len(found) < count:
            found += self._inside_brackets([*found, *heads], count - len(found))
        if len(found) > count:
            if "D" in found:
                raise InvalidInputError(
                    "D with a subscript may be a derivative or a constant; write (...)_x, or "
                    "declare it in `constants`, or set `dependent`"
                )
            self._warn(too_many_unknowns(found))
        return found

    def _variables(self) -> set[str]:
        return set(self._independent or (v for d in self._derivatives for v in d.variables))

    def _glued_only(self, heads: dict[str, Node]) -> dict[str, Node]:
        """The function of `xy'' + y` or `mx'' + kx`, which is never differentiated by itself."""
        variables = self._variables()
        endings = {}
        for word, node in heads.items():
            last = word[-1]
            is_row = isinstance(node, Name) and not node.whole and word not in WORDS
            if (
                is_row
                and word.isalpha()
                and len(word) > 1
                and last not in {*variables, *self._others}
            ):
                is_shared = any(
                    n != word and len(n) < 3 and n[-1] == last for n in self._bare - WORDS
                )
                if split_into(word[:-1], {*variables, *"xt", last}) or (
                    is_shared and len(word) == 2
                ):
                    endings[word] = last
        if len({endings.get(word, word) for word in heads}) < len(self._lines):
            return {}
        return {last: Name(0, last) for last in endings.values() if last not in heads}

    def _without_products(self, heads: dict[str, Node]) -> list[str]:
        """Leave out `uu` of `uu_x`, and `cu` of `cu_x` if there are too many unknowns with it."""
        omits_stars = self._lines[0].source.style.omits_stars
        functions = [*heads, *self._calls]
        words = [h for h, node in heads.items() if glued_function(node, functions)]
        letters = {*functions, *self._variables(), *self._bare, "x"} - set(words)
        products = [word for word in words if word not in GREEK and split_into(word, letters)]
        for more in ([word for word in words if word not in GREEK], words * omits_stars):
            if len(heads) - len(products) + (not heads.keys() - words) > len(self._lines):
                products = list(dict.fromkeys([*products, *more]))
        return [head for head in heads if head not in products]

    def _without_labels(self, heads: list[str]) -> list[str]:
        """Leave out the `c` of `c_p`, if there are enough unknowns without it."""
        own = [d for d in self._derivatives if d.head in heads]
        sure = {d.head for d in own if not d.subscript or _USUAL.issuperset(d.variables)}
        variables = {v for d in own if d.head in sure for v in d.variables} - set(heads)
        sure |= {d.head for d in own if variables.issuperset(d.variables)}
        if len(heads) == len(sure) or len(sure) < len(self._lines):
            return heads
        labels = dict.fromkeys(f"{d.head}_{d.subscript}" for d in own if d.head not in sure)
        for label in labels:
            self._warn(f"{label} is read as a constant, not as a derivative")
        return [head for head in heads if head in sure]

    def _written_with_arguments(self, heads: list[str], found: list[str]) -> list[str]:
        """Unknowns such as `u(x, t)`: they depend on all variables, and on no other function."""
        outer = {
            name: arguments
            for name, arguments in self._calls.items()
            if name not in self._others and not {*self._calls, *found} & set(arguments)
        }
        widest = max((len(outer[head]) for head in heads if head in outer), default=0)
        widest = max(widest, len(self._variables() - {*heads, *outer}) if found else 0)
        candidates = [name for name, arguments in outer.items() if len(arguments) >= widest]
        differentiated = [head for head in heads if head in candidates]
        is_enough = found or len(differentiated) >= len(self._lines)
        return differentiated if is_enough else candidates

    def _defined(self, found: list[str]) -> list[str]:
        """The `p` of an equation `p = u_xx`."""
        known = {*found, *self._others, *self._variables()}
        return [
            line.left.text
            for line in self._lines
            if isinstance(line.left, Name) and line.left.text not in known
            if line.right is not None and set(names_in(line.right)) & set(found)
        ]

    def _inside_brackets(self, taken: list[str], missing: int) -> list[str]:
        known = {*taken, *self._variables(), *self._others, *self._calls, "pi"}
        labels = {id(p) for n in self._nodes if isinstance(n, Subscript) for p in n.items}
        inside = (
            part.text
            for derivative in self._derivatives
            for part in derivative.operand.walk()
            if isinstance(part, Name) and id(part) not in labels
        )
        hidden = [n for n in dict.fromkeys(inside) if n not in known and not is_function_name(n)]
        if len(hidden) > missing:
            raise InvalidInputError(
                f"which of {', '.join(hidden)} are functions? Set `dependent` or `constants`"
            )
        return hidden

    # The independent variables

    def independent(self, dependent: list[str]) -> list[str]:
        for line in self._lines:
            for node in line.walk():
                if isinstance(node, Laplacian) and "Delta" not in self._others:
                    cause = "for the Laplacian set `independent`, as in x, y, t"
                    other = "; if Delta is a constant, declare it" * node.may_be_constant
                    raise line.source.error(node.column, cause + other)
        own = [d for d in self._derivatives if self._involves(d, dependent)]
        arguments = {a for name in dependent for a in self._calls.get(name, ())}
        uses = Counter(variable for derivative in own for variable in derivative.variables)
        found = ({*uses} - self._bound() | arguments) - {*dependent, *self._others}
        for derivative in own:
            known = {*_USUAL, *self._accented, *self._bare, *arguments, *dependent}
            strangers = {v for v in derivative.variables if uses[v] == 1 and v not in known}
            if strangers and derivative.subscript and derivative.variables[1:]:
                found -= strangers  # T_env
            elif strangers and derivative.subscript and not derivative.subscript[-1].isdigit():
                self._warn(
                    f"{derivative.head}_{derivative.subscript} is read as a derivative by "
                    f"{derivative.subscript}; if it is a constant, declare it"
                )
        if found or all(derivative.variables for derivative in own):
            return conventional_order(found)
        return [self._variable_of_primes(dependent)]

    def _involves(self, derivative: _Derivative, dependent: list[str]) -> bool:
        parts = list(derivative.operand.walk())
        is_named = any(isinstance(part, Name) and part.text in dependent for part in parts)
        return is_named or any(glued_function(part, dependent) for part in parts)

    def _bound(self) -> set[str]:
        """The dummy variables of `Subs`."""
        calls = (n for n in self._nodes if isinstance(n, Call) and head_name(n) == "Subs")
        return {name for call in calls for node in call.arguments[1:2] for name in names_in(node)}

    def _variable_of_primes(self, dependent: list[str]) -> str:
        variable = "t" if "x" in dependent or "x_1" in dependent else "x"
        letters = {
            letter for n in self._bare for letter in (n if len(n) == 2 and n not in WORDS else [n])
        }
        letters = (letters | self._bare) - {*dependent, *self._others}
        if variable not in letters or "t" in letters - {variable}:
            for rival in [
                name for name in ("t", "x", "z", "r", "s", "xi", "eta") if name in letters
            ]:
                if rival != variable:
                    self._warn(
                        f"primes are read as derivatives by {variable}, and {rival} as a constant; "
                        "else set `independent`"
                    )
                    break
        return variable
