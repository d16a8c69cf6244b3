"""The paper's experiments, by the method as written. No printed number enters them."""
