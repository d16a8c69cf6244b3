"""The replication of the paper. Each folder imports only those listed before it.

- `support` reads the printed numbers, and connects Snakemake's rules to functions.
- `experiments` runs the paper's three experiments, by the method as written.
- `toolkit` models where the authors' code departs from their text, and recovers their values.
- `comparison` gives each printed number and each claim its verdict.
- `extensions` studies the library's additions, which are no part of the paper.
- `presentation` draws the figures, and writes the article and the pages.

Throughout, k is the degree, n the number of terms and of chosen points, and l the number of terms
that pruning keeps. A `ratio` is n / l. A fit's `error` is that of its coefficients, and `kappa` is
its condition number. The *effective* points are the grid's rows that pivoted QR chooses. Rows often
tie on a symmetric grid, and a *tie-break* is one valid way of choosing among them. A *design* is a
set of rows, and its *images* are the same points with the inputs permuted and reflected.

A *cell* is one number in the paper's tables, and its *band* is the central 99% of its values when
the experiment is repeated. `conventions` are a set of the toolkit's departures from the paper. A
`hypothesis` says how the tables were made: by the method "as-written", or by the "toolkit".
"""
