"""The spatial dynamics: state, kernels, editing operations and the timeline."""
