"""Finds the source of a function, in a file or in a notebook."""

import __future__

import ast
import dis
import inspect
import linecache
import sys
import sysconfig
import warnings
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType, FunctionType

FunctionSource = ast.FunctionDef | ast.Lambda

_LIBRARIES = tuple(sysconfig.get_paths()[name] for name in ("stdlib", "purelib", "platlib"))


def is_users(function: object, step: FunctionType) -> bool:
    """Whether it is written beside the step, and not part of a library."""
    return isinstance(function, FunctionType) and (
        function.__globals__ is step.__globals__
        or not function.__code__.co_filename.startswith((*_LIBRARIES, "<frozen"))
    )


def outer_names(function: FunctionType) -> dict[str, object]:
    """What its closure and its module hold now, of the names that it uses."""
    scope = function.__globals__
    names = (name for code in _codes(function.__code__) for name in code.co_names)
    found = {name: scope[name] for name in names if name in scope}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
        try:
            found[name] = cell.cell_contents
        except ValueError:
            continue
    return found


def _title(filename: str) -> str:
    """A notebook's cell is compiled under a made-up file name, so it is named as in a traceback."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    name_cell = getattr(getattr(shell, "compile", None), "format_code_name", None)
    return " ".join(name_cell and name_cell(filename) or [filename])


class Sources:
    """The text that each function had when it was first met. It goes with a pickle."""

    def __init__(self) -> None:
        self._texts: dict[str, str] = {}
        self._titles: dict[str, str] = {}

    def remember(self, step: FunctionType) -> None:
        """Keeps the text of the step and of the functions that it may call."""
        pending, seen = [step], {step}
        for function in pending:
            self._text(function)
            for value in map(unwrapped, outer_names(function).values()):
                if is_users(value, step) and isinstance(value, FunctionType) and value not in seen:
                    seen.add(value)
                    pending.append(value)

    def _text(self, function: FunctionType) -> str:
        name = function.__code__.co_filename
        if not self._texts.get(name):
            linecache.checkcache(name)
            self._titles[name] = _title(name)
            self._texts[name] = "".join(linecache.getlines(name, function.__globals__))
        return self._texts[name]

    def place(self, filename: str, number: int) -> str:
        return f"{self._titles.get(filename) or _title(filename)}, line {number}"

    def line(self, filename: str, number: int) -> str:
        lines = self._texts.get(filename, "").split("\n")
        return lines[number - 1].strip() if number <= len(lines) else ""

    def definition(self, function: FunctionType) -> FunctionSource | None:
        """None if there is no text, or if the function was not made from the text."""
        code = function.__code__
        if _is_edited(code, self._text(function)):
            # A module that was loaded again has new functions, and a new text.
            linecache.checkcache(code.co_filename)
            text = "".join(linecache.getlines(code.co_filename, function.__globals__))
            if _is_edited(code, text):
                return None
            self._texts[code.co_filename] = text
        found = [each for each in _definitions(self._text(function)) if _defines(each, code)]
        # Lambdas that share a line are told apart by where their instructions come from.
        spots = {(line, column) for line, _, column, end in code.co_positions() if column or end}
        return max(found, key=lambda each: _overlap(each, spots), default=None)


def unwrapped(value: object) -> object:
    """The function behind a cache or a problem, which call it with the same arguments."""
    while hasattr(value, "cache_info") or inspect.getattr_static(value, "calls_step", False):
        value = value.__wrapped__  # type: ignore[attr-defined]
    return value


@lru_cache(maxsize=8)
def _definitions(text: str) -> list[FunctionSource]:
    try:
        tree = ast.parse(text)
    except SyntaxError:
        return []
    return [node for node in ast.walk(tree) if isinstance(node, FunctionSource)]


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in code.co_consts:
        yield from _codes(inner) if isinstance(inner, CodeType) else ()


def _gist(code: CodeType) -> list[object]:
    """Its names, numbers and operators, which a notebook compiles as a file does."""
    return [
        each.argval
        for inner in _codes(code)
        for each in dis.get_instructions(inner)
        if each.opname.endswith("_OP")
        or isinstance(each.argval, str)
        and each.argval.isidentifier()
        or (each.opname.startswith(("LOAD_", "RETURN_")) and type(each.argval) in (int, float))
    ]


@lru_cache(maxsize=8)
def _compiled(text: str, flags: int) -> list[CodeType]:
    try:
        with warnings.catch_warnings(action="ignore"):
            return list(_codes(compile(text, "", "exec", flags, dont_inherit=True)))
    except SyntaxError:
        return []


@lru_cache(maxsize=256)
def _is_edited(code: CodeType, text: str) -> bool:
    flags = code.co_flags & __future__.annotations.compiler_flag | ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
    place = code.co_firstlineno, code.co_name
    found = [e for e in _compiled(text, flags) if (e.co_firstlineno, e.co_name) == place]
    # pytest rewrites the assertions in a test's file, so there the two differ.
    if any(name.startswith("@py") for each in _codes(code) for name in each.co_varnames):
        return not found
    return _gist(code) not in map(_gist, found)


def _defines(node: FunctionSource, code: CodeType) -> bool:
    first = min(each.lineno for each in [node, *getattr(node, "decorator_list", [])])
    names = tuple(each.arg for each in (*node.args.posonlyargs, *node.args.args))
    return (first, getattr(node, "name", "<lambda>"), names) == (
        code.co_firstlineno,
        code.co_name,
        code.co_varnames[: code.co_argcount],
    )


def _overlap(node: FunctionSource, spots: set[tuple[int | None, int | None]]) -> tuple[int, int]:
    body = [node.body] if isinstance(node, ast.Lambda) else node.body
    inner = [each for part in body for each in ast.walk(part) if isinstance(each, ast.expr)]
    return len(spots & {(each.lineno, each.col_offset) for each in inner}), -len(inner)
