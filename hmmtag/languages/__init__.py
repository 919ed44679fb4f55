"""Which bundled model serves a language: by the language's name, or by some of its text."""
