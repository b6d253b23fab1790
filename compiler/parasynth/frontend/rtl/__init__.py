"""A design and its assertions, read as a simulator reads them, into the model of `rtl_model`."""
