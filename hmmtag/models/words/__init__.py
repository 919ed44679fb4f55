"""What a model knows of words.

Read `counts` first: the one table that training fills. `dictionary` sums it by word and tag,
`emissions` smooths that, and `guessers` tag unseen words by their `word_features`.
"""
