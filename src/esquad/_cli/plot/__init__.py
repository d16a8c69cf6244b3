"""The figure of `esquad fit --plot`."""
