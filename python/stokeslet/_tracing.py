"""Python functions as formulas. A function is called once with stand-ins for its arguments, which note what
it does with them. So its derivatives and its kinks stay exact.
"""

import inspect
import math
import numbers
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from ._arrays import Array
from ._native import InputError

# How tightly the outermost operator of a term binds.
SUM, PRODUCT, POWER, ATOM = range(4)
# The case's reader takes no longer formula, and a loop could double its length without end.
MOST_CHARACTERS = 10_000
# The formula is held to the function at this many samples of the arguments. The first has them all at zero.
SAMPLES = 24
# The samples of these variables lie in these ranges, and those of any other on both sides of zero.
RANGES = {"s": (0, 1), "t": (0, 3), "l0": (0, 2)}
VARIABLES = {"x", "y", "z", "t", "s", "x0", "y0", "z0", "l0", "cx", "cy", "cz"}
# The two must agree to this share, which leaves room for another order of rounding.
AGREEMENT = 1e-9


class Traced(str):
    """A formula that was a function."""

    # The function's arguments that had defaults, and so have become numbers.
    frozen: frozenset[str] = frozenset()


class Untraceable(Exception):
    """A function does what no formula can. The arguments say what that is, and what to write instead."""


class Term:
    """A part of a formula, with its value at the samples."""

    def __init__(self, text: str, binding: int, sample: Array, *, is_condition: bool = False) -> None:
        if len(text) > MOST_CHARACTERS:
            raise Untraceable(
                f"grows to over {MOST_CHARACTERS} characters", "use fewer terms, or a table of up to 100 rows"
            )
        self.text, self.binding, self.sample, self.is_condition = text, binding, sample, is_condition

    def within(self, binding: int) -> str:
        """Its text, in brackets unless it binds at least so tightly."""
        return self.text if self.binding >= binding else f"({self.text})"

    def astype(self, kind: type) -> "Term":
        """A condition as the number 0 or 1."""
        if not (kind in (float, np.float64) or (kind is int and self.is_condition)):
            _refuse_function(f"astype({getattr(kind, '__name__', kind)})")
        return Term(self.text, self.binding, self.sample)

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
        text,
        SUM if text.startswith("-") else ATOM,
        np.full(SAMPLES, number),
        is_condition=isinstance(given, bool | np.bool_),
    )


def _operator(symbol: str, binding: int, ufunc: np.ufunc) -> Callable[[Term, Term], Term]:
    def apply(left: Term, right: Term) -> Term:
        are_conditions = left.is_condition and right.is_condition
        if are_conditions and binding == SUM:
            raise Untraceable(
                "adds two conditions, which Python counts and NumPy joins by `or`",
                "write `a | b` for either, or `1 * a + 1 * b` to count them",
            )
        # Brackets keep the order of rounding. Powers group from the right, so both of their sides need them.
        text = left.within(ATOM if binding == POWER else binding) + symbol + right.within(binding + 1)
        return Term(
            text, binding, ufunc(left.sample, right.sample), is_condition=are_conditions and symbol == "*"
        )

    return apply


def _comparison(symbol: str, ufunc: np.ufunc) -> Callable[[Term, Term], Term]:
    def apply(left: Term, right: Term) -> Term:
        holds = ufunc(left.sample, right.sample).astype(float)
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
        whole = combine(*(term.astype(float) for term in terms))
        return Term(whole.text, whole.binding, whole.sample, is_condition=True)

    return apply


def _where(condition: Any, chosen: Any, otherwise: Any) -> Any:  # noqa: ANN401
    if isinstance(condition, bool | np.bool_):
        return chosen if condition else otherwise
    return 1 * condition * chosen + np.logical_not(condition) * otherwise


def _selected(condlist: Any, choicelist: Any, default: Any = 0) -> Any:  # noqa: ANN401
    for condition, chosen in reversed(list(zip(condlist, choicelist, strict=True))):
        default = _where(condition, chosen, default)
    return default


def _interpolated(x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None, period: Any = None) -> Any:  # noqa: ANN401
    if period is not None:
        raise Untraceable("interpolates with a `period`", "repeat the table to the run's end, or use sines")
    if not np.all(np.diff(xp) > 0):
        raise Untraceable("interpolates between places that do not rise", "sort them")
    line = fp[0]
    for start, end, rise in zip(xp[:-1], xp[1:], np.diff(fp), strict=True):
        line = line + rise / (end - start) * (np.clip(x, start, end) - start)
    line = line if left is None else _where(x < xp[0], left, line)
    return line if right is None else _where(x > xp[-1], right, line)


def _clipped(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:  # noqa: ANN401
    for limit, bound in [(np.maximum, a_min), (np.maximum, min), (np.minimum, a_max), (np.minimum, max)]:
        a = a if bound is None else limit(a, bound)
    return a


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
    "sign": lambda x: (x > 0).astype(float) - (x < 0),
    "heaviside": lambda x, at_zero: at_zero * (x >= 0) + (1 - at_zero) * (x > 0),
    **dict.fromkeys(["bitwise_and", "logical_and"], _logic(lambda a, b: a * b)),
    **dict.fromkeys(["bitwise_or", "logical_or"], _logic(lambda a, b: a + b - a * b)),
    **dict.fromkeys(["invert", "logical_not"], _logic(lambda a: 1 - a)),
}
FUNCTIONS: dict[str, Callable[..., object]] = {
    "where": _where,
    "select": _selected,
    "sinc": lambda _: _refuse_function("np.sinc"),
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


def _arguments(function: Callable[..., object]) -> tuple[list[inspect.Parameter], frozenset[str]]:
    """The arguments of a `function` that have no default, and the names of those that have one."""
    parameters = inspect.signature(function).parameters.values()
    if any(each.kind == each.VAR_POSITIONAL for each in parameters):
        raise Untraceable("does not name its arguments", "name them as a formula would: `lambda s, t: ...`")
    frozen = frozenset(each.name for each in parameters if each.default is not each.empty)
    for name in sorted(frozen & VARIABLES):
        raise Untraceable(
            f"gives a default to `{name}`, which is a formula's variable",
            "remove the default, or give the argument another name if it is a constant",
        )
    return [each for each in parameters if each.name not in frozen and each.kind != each.VAR_KEYWORD], frozen


def _called(function: Callable[..., object], given: dict[inspect.Parameter, Any]) -> Any:  # noqa: ANN401
    by_place = [value for variable, value in given.items() if variable.kind != variable.KEYWORD_ONLY]
    by_name = {
        variable.name: value for variable, value in given.items() if variable.kind == variable.KEYWORD_ONLY
    }
    return function(*by_place, **by_name)


def _hold_to_the_function(terms: list[Term], values: Array) -> None:
    """Refuses `terms` that are not the function's own `values` at the samples."""
    for term, own in zip(terms, values.T, strict=True):
        is_finite = np.isfinite(own)
        if not np.all(np.isfinite(term.sample[is_finite])):
            raise Untraceable(
                "hides a value that is not finite, while a formula computes both sides of an `np.where`",
                "keep each side finite everywhere, as in `np.sqrt(np.maximum(1 - t, 1e-12))`",
            )
        misses = abs(term.sample - own)[is_finite]
        if np.any(misses > AGREEMENT * np.max(abs(own[is_finite]), initial=0)):
            raise Untraceable(
                "gives another value for plain numbers than it does when it is traced",
                "let it depend on its arguments alone, with no random numbers and no tests of their type",
            )


def _formulas(function: Callable[..., object]) -> Traced | list[Traced]:
    variables, frozen = _arguments(function)
    chance = np.random.default_rng(0)
    samples = {
        each: np.append(0.0, chance.uniform(*RANGES.get(each.name, (-2, 2)), SAMPLES - 1))
        for each in variables
    }
    returned = _called(function, {each: Term(each.name, ATOM, sample) for each, sample in samples.items()})
    is_a_vector = isinstance(returned, list | tuple) or (
        isinstance(returned, np.ndarray) and returned.ndim > 0
    )
    terms = [_term(part) for part in (returned if is_a_vector else [returned])]
    at_the_samples = [{each: sample[number] for each, sample in samples.items()} for number in range(SAMPLES)]
    _hold_to_the_function(
        terms, np.array([np.ravel(_called(function, at)) for at in at_the_samples], dtype=float)
    )
    formulas = [Traced(term.text) for term in terms]
    for formula in formulas:
        formula.frozen = frozen
    return formulas if is_a_vector else formulas[0]


def traced(function: Callable[..., object], place: str) -> Traced | list[Traced]:
    """The formula of a `function`, or one for each component that it returns. An error names its `place`."""
    try:
        with np.errstate(all="ignore"):
            return _formulas(function)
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
