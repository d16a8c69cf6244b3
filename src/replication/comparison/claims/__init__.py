"""The paper's claims, each judged by a stated criterion on computed tables."""
