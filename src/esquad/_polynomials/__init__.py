"""Step 1: from the inputs' distributions to orthonormal polynomials, bases and grids."""
