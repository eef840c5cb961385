"""The measurements behind the figures in the docs. `tools/run` starts them."""
