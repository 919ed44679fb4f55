"""From data to a model.

`supervised` trains any method on a tagged corpus. `reestimation` runs EM on untagged text, with
the steps in `em` and `em_matrices`. `teaching` learns from raw text with a CRF's help.
"""
