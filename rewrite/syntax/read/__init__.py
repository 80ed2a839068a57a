"""From text to terms: `lexer` makes tokens, `parser` a tree, and `builder` a term."""
