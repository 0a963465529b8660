"""Lets a stored pickle find its classes in the modules that held them when it was made.

Importing this module registers those names. It loads nothing else until a pickle asks.
"""

import sys

#: For each such module, where its classes are now, and their names.
_MOVED = {
    "treebridge._ambiguity": ("treebridge._parser.ambiguity", ("ArcChange", "Finding", "Span")),
    "treebridge._grammar_check": ("treebridge._grammar.check", ("GrammarCheck",)),
}


# This is `types.ModuleType`, without the time that importing `types` takes.
class _Alias(type(sys)):  # type: ignore[misc]
    def __getattr__(self, name: str) -> object:
        from importlib import import_module

        home, classes = _MOVED[str(self.__name__)]
        if name not in classes:
            raise AttributeError(name)
        return getattr(import_module(home), name)


sys.modules.update({name: _Alias(name) for name in _MOVED})
