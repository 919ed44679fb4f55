"""A language's word forms with their lemmas and labels, stored small and looked up in bulk.

Read `tables` first, for how forms are kept as stems and endings. `files` reads a user's rows, and
`building` makes those tables of them. `trie` finds stems and endings in a text, and `lookup` finds
whole words with them.
"""
