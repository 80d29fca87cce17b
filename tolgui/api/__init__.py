"""The public functions and classes: plain keywords in, calls to the layers below out."""
