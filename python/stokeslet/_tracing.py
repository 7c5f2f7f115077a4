"""Python functions as formulas. A function is called once with stand-ins for its arguments, which note what
it does with them. So its derivatives and its kinks stay exact.
"""

import inspect
import math
import numbers
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from ._native import InputError

# How tightly the outermost operator of a term binds.
SUM, PRODUCT, POWER, ATOM = range(4)
# The case's reader takes no longer formula, and a loop could double its length without end.
MOST_CHARACTERS = 10_000
# The arguments stand for these numbers in turn, at which the formula is held to the function. Most formulas
# are defined between 0 and 1.
SAMPLES = (0.3713, 0.6247, 0.1579, 0.8431, 0.4909, 0.2683, 0.7321)
# The two must agree to this share, which leaves room for another order of rounding.
AGREEMENT = 1e-9


class Traced(str):
    """A formula that was a function."""


class Untraceable(Exception):
    """A function does what no formula can. The arguments say what that is, and what to write instead."""


class Term:
    """A part of a formula, with its value at the samples."""

    def __init__(self, text: str, binding: int, sample: float, *, is_condition: bool = False) -> None:
        if len(text) > MOST_CHARACTERS:
            raise Untraceable(f"grows to over {MOST_CHARACTERS} characters", "use fewer terms")
        self.text, self.binding, self.sample, self.is_condition = text, binding, sample, is_condition

    def within(self, binding: int) -> str:
        """Its text, in brackets unless it binds at least so tightly."""
        return self.text if self.binding >= binding else f"({self.text})"

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: object, **options: object) -> object:
        if method != "__call__" or options:
            _refuse_function(f"np.{ufunc.__name__}.{method}")
        return _applied(ufunc.__name__, *inputs)

    def __array_function__(
        self,
        function: Callable[..., object],
        types: object,
        given: tuple[object, ...],
        named: dict[str, object],
    ) -> object:
        if function.__name__ in FUNCTIONS:
            return FUNCTIONS[function.__name__](*given, **named)
        # Much of NumPy, such as `polyval` and `stack`, only does arithmetic with what it is given.
        return inspect.unwrap(function)(*given, **named)

    def __getattr__(self, name: str) -> Callable[..., object]:
        # On an array of terms, NumPy looks for a method with the function's name.
        if name in UFUNCS:
            return lambda *others: _applied(name, self, *others)
        raise AttributeError(f"a formula's argument has no `{name}`")

    def __bool__(self) -> NoReturn:
        raise Untraceable(
            "decides by its arguments, as `if`, `and`, `max` and `min` do",
            "write `np.where(t < 1, a, b)`, `(0 < s) & (s < 0.5)`, `np.maximum(a, b)` or `np.minimum(a, b)`",
        )

    def __float__(self) -> NoReturn:
        raise Untraceable(
            "needs a plain number, as `math.sin`, `float`, an index or SciPy does",
            "write `np.sin` for `math.sin`, and `np.interp(t, times, values)` for a table",
        )

    __int__ = __index__ = __complex__ = __float__


def _term(given: object) -> Term:
    if isinstance(given, np.ndarray) and given.ndim == 0:
        given = given.item()
    if isinstance(given, Term):
        return given
    if not isinstance(given, numbers.Real | np.bool_) or not math.isfinite(given):
        raise Untraceable(f"gives {given!r} where a real number belongs", "return a number or a list of them")
    number = float(given)
    text = repr(number).removesuffix(".0")
    return Term(
        text, SUM if text.startswith("-") else ATOM, number, is_condition=isinstance(given, bool | np.bool_)
    )


def _operator(symbol: str, binding: int, ufunc: np.ufunc) -> Callable[[Term, Term], Term]:
    def apply(left: Term, right: Term) -> Term:
        # Brackets keep the order of rounding. Powers group from the right, so both of their sides need them.
        text = left.within(ATOM if binding == POWER else binding) + symbol + right.within(binding + 1)
        return Term(text, binding, ufunc(left.sample, right.sample))

    return apply


def _comparison(symbol: str, ufunc: np.ufunc) -> Callable[[Term, Term], Term]:
    def apply(left: Term, right: Term) -> Term:
        holds = float(ufunc(left.sample, right.sample))
        return Term(f"({left.text} {symbol} {right.text})", ATOM, holds, is_condition=True)

    return apply


def _function(name: str, ufunc: np.ufunc) -> Callable[..., Term]:
    def apply(*terms: Term) -> Term:
        text = f"{name}({', '.join(term.text for term in terms)})"
        return Term(text, ATOM, ufunc(*(term.sample for term in terms)))

    return apply


def _logic(combine: Callable[..., Term]) -> Callable[..., Term]:
    def apply(*terms: Term) -> Term:
        if not all(term.is_condition for term in terms):
            raise Untraceable("uses a number as a condition", "compare it, as in `(s > 0) & (t < 1)`")
        whole = combine(*terms)
        return Term(whole.text, whole.binding, whole.sample, is_condition=True)

    return apply


def _where(condition: Any, chosen: Any, otherwise: Any) -> Any:  # noqa: ANN401
    return condition * chosen + ~condition * otherwise


def _interpolated(x: Any, places: Any, values: Any) -> Any:  # noqa: ANN401
    if not np.all(np.diff(places) > 0):
        raise Untraceable("interpolates between places that do not rise", "sort them")
    line = values[0]
    for start, end, rise in zip(places[:-1], places[1:], np.diff(values), strict=True):
        line = line + rise / (end - start) * (np.clip(x, start, end) - start)
    return line


def _clipped(x: Any, low: Any = None, high: Any = None) -> Any:  # noqa: ANN401
    x = x if low is None else np.maximum(x, low)
    return x if high is None else np.minimum(x, high)


# What each of NumPy's functions is in a formula.
UFUNCS: dict[str, Callable[..., Term]] = {
    "add": _operator(" + ", SUM, np.add),
    "subtract": _operator(" - ", SUM, np.subtract),
    "multiply": _operator("*", PRODUCT, np.multiply),
    "divide": _operator("/", PRODUCT, np.divide),
    "power": _operator("^", POWER, np.power),
    "less": _comparison("<", np.less),
    "less_equal": _comparison("<=", np.less_equal),
    "greater": _comparison(">", np.greater),
    "greater_equal": _comparison(">=", np.greater_equal),
    **{name: _function(name, getattr(np, name)) for name in "sin cos tan sinh cosh tanh".split()},
    **{name: _function(name, getattr(np, name)) for name in "exp log log10 sqrt hypot".split()},
    **{f"arc{name}": _function(f"a{name}", getattr(np, f"arc{name}")) for name in "sin cos tan tan2".split()},
    "absolute": _function("abs", np.absolute),
    "fabs": _function("abs", np.absolute),
    "minimum": _function("min", np.minimum),
    "maximum": _function("max", np.maximum),
    "negative": lambda x: Term(f"-{x.within(POWER)}", SUM, -x.sample),
    "positive": lambda x: x,
    "conjugate": lambda x: x,
    "square": lambda x: x**2,
    "reciprocal": lambda x: 1 / x,
    "exp2": lambda x: 2**x,
    "log2": lambda x: np.log(x) / math.log(2),
    "deg2rad": lambda x: x * (math.pi / 180),
    "radians": lambda x: x * (math.pi / 180),
    "sign": lambda x: (x > 0) - (x < 0),
    "heaviside": lambda x, at_zero: at_zero * (x >= 0) + (1 - at_zero) * (x > 0),
    **dict.fromkeys(["bitwise_and", "logical_and"], _logic(lambda a, b: a * b)),
    **dict.fromkeys(["bitwise_or", "logical_or"], _logic(lambda a, b: a + b - a * b)),
    **dict.fromkeys(["invert", "logical_not"], _logic(lambda a: 1 - a)),
}
FUNCTIONS: dict[str, Callable[..., object]] = {
    "where": _where,
    "clip": _clipped,
    "interp": _interpolated,
    "zeros_like": lambda _: 0,
    "ones_like": lambda _: 1,
}
# Python's operators, each with NumPy's name for it.
OPERATORS = {
    "add": "add",
    "sub": "subtract",
    "mul": "multiply",
    "truediv": "divide",
    "floordiv": "floor_divide",
    "mod": "remainder",
    "pow": "power",
    "and": "bitwise_and",
    "or": "bitwise_or",
    "lt": "less",
    "le": "less_equal",
    "gt": "greater",
    "ge": "greater_equal",
    "eq": "equal",
    "ne": "not_equal",
    "neg": "negative",
    "pos": "positive",
    "abs": "absolute",
    "invert": "invert",
}


def _refuse_function(name: str) -> NoReturn:
    raise Untraceable(
        f"uses {name}, which no formula has",
        "use arithmetic, <, >, np.where, np.clip, np.interp, and NumPy's sin, cos, tan, their inverses, "
        "sinh, cosh, tanh, exp, log, sqrt, abs, sign, hypot, minimum and maximum. For a square wave, write "
        "`np.sin(2 * np.pi * t) > 0`",
    )


def _applied(name: str, *inputs: object) -> object:
    """NumPy's function of this `name`, of terms, numbers or arrays of those."""
    if name not in UFUNCS:
        _refuse_function(f"np.{name}")
    arrays = np.broadcast_arrays(*(np.asarray(given, dtype=object) for given in inputs))
    results = np.empty(arrays[0].shape, dtype=object)
    for place in np.ndindex(results.shape):
        results[place] = UFUNCS[name](*(_term(array[place]) for array in arrays))
    return results[()]


def _add_the_operators() -> None:
    for operator, name in OPERATORS.items():
        setattr(Term, f"__{operator}__", lambda *terms, name=name: _applied(name, *terms))
        setattr(Term, f"__r{operator}__", lambda right, left, name=name: _applied(name, left, right))


_add_the_operators()


def _variables(function: Callable[..., object]) -> list[inspect.Parameter]:
    """The arguments of a `function` that have no default."""
    parameters = inspect.signature(function).parameters.values()
    if any(each.kind == each.VAR_POSITIONAL for each in parameters):
        raise Untraceable("does not name its arguments", "name them as a formula would: `lambda s, t: ...`")
    return [each for each in parameters if each.default is each.empty and each.kind != each.VAR_KEYWORD]


def _called(function: Callable[..., object], stand_in: Callable[[str, float], object]) -> Any:  # noqa: ANN401
    """What a `function` returns, given a `stand_in` for each variable with its name and its sample."""
    by_place, by_name = [], {}
    for number, variable in enumerate(_variables(function)):
        given = stand_in(variable.name, SAMPLES[number % len(SAMPLES)])
        if variable.kind == variable.KEYWORD_ONLY:
            by_name[variable.name] = given
        else:
            by_place.append(given)
    return function(*by_place, **by_name)


def _terms(function: Callable[..., object]) -> Term | list[Term]:
    returned = _called(function, lambda name, sample: Term(name, ATOM, sample))
    is_a_vector = isinstance(returned, list | tuple) or (
        isinstance(returned, np.ndarray) and returned.ndim > 0
    )
    terms = [_term(part) for part in (returned if is_a_vector else [returned])]
    plain = np.ravel(np.asarray(_called(function, lambda _, sample: np.float64(sample)), dtype=float))
    for term, value in zip(terms, plain, strict=True):
        if abs(term.sample - value) > AGREEMENT * abs(value):
            raise Untraceable(
                "gives another value for plain numbers than it does when it is traced",
                "let it depend on its arguments alone, with no random numbers and no tests of their type",
            )
    return terms if is_a_vector else terms[0]


def traced(function: Callable[..., object], place: str) -> Traced | list[Traced]:
    """The formula of a `function`, or one for each component that it returns. An error names its `place`."""
    try:
        with np.errstate(all="ignore"):
            terms = _terms(function)
    except Exception as error:
        # NumPy wraps what a term raises within an array.
        known = error if isinstance(error, Untraceable) else error.__cause__
        if isinstance(known, Untraceable):
            fault, remedy = known.args
        else:
            fault = f"raised {type(error).__name__}: {error}"
            remedy = (
                'use arithmetic and NumPy\'s functions alone, or write the formula as text: "0.8*sin(s - t)"'
            )
        raise InputError(
            f"{place}: this function cannot become a formula, as it {fault}\n  help: {remedy}"
        ) from error
    return [Traced(term.text) for term in terms] if isinstance(terms, list) else Traced(terms.text)
