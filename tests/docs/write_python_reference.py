"""Write the reference of the Python interface from its docstrings.

python -m tests.docs.write_python_reference
"""

import inspect
import re
import textwrap

import refkmodes
import refkmodes.oracle
from refkmodes.oracle import strategies
from refkmodes.result import OpenChoices, Trace
from tests.examples import ROOT

PAGE = ROOT / "docs" / "reference" / "python.md"
INTRODUCTION = """\
# The Python interface

This page is generated from the docstrings, so `help()` shows the same text. The functions of
`refkmodes.paper` have [an index of their own](paper-index.md).
"""
LIST_SECTIONS = {"Args:", "Attributes:", "Raises:"}


def named_in(module, names):
    return [getattr(module, name) for name in names]


# For each public module, what it exports, with the most used first.
PUBLIC = {
    "refkmodes": named_in(
        refkmodes, ["cluster", "Result", "Ties", "silhouette", "KModes", "verify", "InputError"]
    ),
    "refkmodes.result": [OpenChoices, Trace],
    "refkmodes.oracle": named_in(
        refkmodes.oracle, [name for name in refkmodes.oracle.__all__ if name != "verify"]
    ),
    "refkmodes.oracle.strategies": named_in(
        strategies, ["tables", "problems", "starts", "tie_rules"]
    ),
}


def format_signature(name, function):
    """Return the call's parameters and their defaults, without type annotations."""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
    ]
    call = f"{name}{inspect.Signature(parameters)}"
    return "\n".join(textwrap.wrap(call, 90, subsequent_indent="    "))


def format_section(heading, body):
    """Convert one indented section of a docstring, such as its Args, to Markdown."""
    title = "Arguments" if heading == "Args:" else heading.removesuffix(":")
    if heading in LIST_SECTIONS:
        body = re.sub(r"(?m)^(\S[^:\n]*): ", r"- `\1`: ", body)
    return f"**{title}**\n\n{body}"


def format_docstring(item):
    text = inspect.getdoc(item)
    section = r"(?m)^([A-Z][a-z]+:)\n((?:    .*\n?|\n(?=    ))+)"
    text = re.sub(section, lambda m: format_section(m[1], textwrap.dedent(m[2])), text)
    example = r"(?m)^>>> .*(?:\n.+)*"
    return re.sub(example, lambda m: f"```pycon\n{m[0]}\n```", text)


def public_members(cls):
    """Return the names and definitions of a class's own public methods and properties."""
    members = {}
    for name, member in vars(cls).items():
        is_method_or_property = inspect.isfunction(member) or isinstance(member, property)
        if is_method_or_property and not name.startswith("_"):
            members[name] = member
    return members


def describe(name, item, heading):
    """Yield the blocks of Markdown for one function, class, method or property."""
    yield f"{heading} `{name}`"
    if inspect.isfunction(item):
        yield f"```python\n{format_signature(name, item)}\n```"
    elif item is refkmodes.KModes:
        yield f"```python\n{format_signature(name, item.__init__)}\n```"
    yield format_docstring(item)
    if inspect.isclass(item):
        for member_name, member in public_members(item).items():
            yield from describe(f"{name}.{member_name}", member, heading + "#")


def render_page():
    blocks = [INTRODUCTION.strip()]
    for module_name, items in PUBLIC.items():
        links = [f"[`{item.__name__}`](#{item.__name__.lower()})" for item in items]
        blocks.append(f"From `{module_name}`: {', '.join(links)}.")
    for module_name, items in PUBLIC.items():
        blocks.append(f"## `{module_name}`")
        for item in items:
            blocks += describe(item.__name__, item, "###")
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(render_page(), encoding="utf-8")
