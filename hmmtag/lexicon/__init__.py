"""A language's word forms with their lemmas and labels, stored small and looked up in bulk.

Read `tables` first, for how forms are kept as stems and endings. `building` makes those tables,
`trie` finds stems and endings in a text, and `lookup` finds whole words with them.
"""
