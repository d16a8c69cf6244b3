"""The verdicts on the paper's printed numbers and claims, and the simulations behind them."""
