"""Trees to and from other libraries. Each library is imported only when it is needed."""

#: Those that can parse for us.
LIBRARIES = ("spacy", "stanza")
