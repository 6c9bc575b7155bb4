"""The signatures that `help()` shows for the public names."""

import inspect
from functools import cache
from typing import Any


@cache
def hide_annotations(public: Any) -> None:
    """Show only the names and defaults of a function's arguments, or of those of a class's methods.

    Python prints an annotation with every alias expanded, and the docstring already says what each argument takes.
    The annotations themselves stay, for type checkers and `typing.get_type_hints`.
    """
    members = [member for _, member in inspect.getmembers(public)] if inspect.isclass(public) else [public]
    for function in filter(inspect.isfunction, members):
        signature = inspect.signature(function)
        bare = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
        vars(function)["__signature__"] = inspect.Signature(bare)
