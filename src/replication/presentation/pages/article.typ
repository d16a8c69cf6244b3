{% import "shared.md" as say with context %}
// A Jinja template of Typst source. render.py explains `finding` and `require`, and ../facts the other names.
#import "layout.typ": *
#show: article.with(
  title: "[Re] Effectively Subsampled Quadratures for Least Squares Polynomial Approximations",
  author: "{{ author }}",
{% if not as_published %}
  notice: [*Reduced or altered run.* These are not the published settings, so do not quote its numbers.],
{% endif %}
)

#block(fill: luma(245), inset: 10pt, above: 1.3em, below: 1.3em, width: 100%)[
*Abstract.* Seshadri, Narayan and Mahadevan @paper fit a polynomial to a costly model from a few points of a
tensor Gauss grid, which they choose by pivoted QR. We implemented the method from their text and repeated their three
experiments: $exp(x + y)$, a piston, and a Runge-type peak.
{% call finding("the main finding replicates, and that the authors' pivots give every effective value") %}
{% set worst = recovery.cell(4, 1, "kappa") %}
{{ say.all_recovered() }}{{ say.weak_at_degree_2() }}{{ say.better_than_printed() }}{{ say.peak_in_part() -}}
We recover, to every digit, all {{ recovery.cells | length }} errors and condition numbers that they print for their chosen points. That takes one
choice among tied points, which we found by search and infer was theirs, and three things that their code does but their text does not say. It rescales the
equations, it drops terms in another order, and it stores row numbers in 16 bits, which overflow on the largest grid. Chance could explain our match at
degree 2, but not those at degrees 3 and 4. By the method as written, the same points give a condition number of {{ worst.corrected | number }} where the paper prints {{ worst.paper }}.
So at degree 4 the method is better than its paper reports. The main finding replicates: the chosen points give lower errors and better-conditioned fits than
random points do on average. The method fails on the peak, as reported, but only partly because no point lies near it.
{% endcall %}
]

= Introduction

An engineer who wants to know how uncertain inputs affect a simulation often replaces it with a polynomial, whose
coefficients give the mean, the variance and each input's influence. Gauss quadrature on a tensor grid yields those
coefficients, but the grid grows exponentially with the number of inputs, and every point costs a run of the simulation.
The paper @paper proposes to run only as many points as the polynomial has terms. It chooses them from the grid by linear
algebra alone, calls them _effective_, and compares them with points drawn from the same grid at _random_ @zhou.

We ask whether its numbers and its claims follow from the method that it describes, and we wrote new code from the text. The claims mostly do. Some
numbers do not, so we turned to the authors' toolkit @toolkit, whose pivoting "is utilized in all the numerical studies". @recovered is the result, and
@why explains it. Figures 1 to 7 answer to the paper's figures of the same numbers. Tables 1 to 5 always mean the paper's, and ours have letters. A supplement has
every value, test and claim in full.

#ruled(
  columns: 8,
  placement: none,
  align: (left,) * 2 + (right,) * 6,
  head: (
    [], [], table.cell(colspan: 3, align: center)[Error $epsilon$], table.cell(colspan: 3, align: center)[Condition number $kappa$],
    [Table, pruning], [Degree $k$], ..([Printed], [Recovered], [Corrected]) * 2,
  ),
  [The piston's effective values. _Recovered_ values come from the points that we infer the authors chose, and their toolkit's three departures from the text. _Corrected_
  values come from the same points by the method as written, with an order of terms that favours the pruned errors (@corrected). The printed {{ recovery.truncated.paper | in_words }} match when truncated, and the rest when rounded.],
{% for (source, k), pair in recovery.cells.groupby(["source", "degree"]) %}
{% set first = loop.changed(source) %}
  {{ "table.hline(stroke: 0.2pt)," if first and not loop.first }}
  [{{ "%s, $n slash l = %g$" % (source[-1], pair.ratio.iloc[0]) if first }}], [{{ k }}],{% for c in pair.itertuples() %} [{{ c.paper }}], [{{ c.recovered | number(c.digits + 2) }}], text(fill: accent)[{{ c.corrected | number(3) }}],{% endfor %}

{% endfor %}
) <recovered>

= Method

== Effectively subsampled quadratures

A model $f(zeta)$ of $d$ independent, uniform inputs is approximated by $sum_j x_j psi_j (zeta)$. Each of the $n$ terms
$psi_j$ is a product of orthonormal Legendre polynomials, of degree $j_i$ in input $i$. The basis of degree $k$ holds the terms
with
$ (j_1^q + dots.c + j_d^q)^(1 slash q) <= k, $
where $q = 1$ unless we say otherwise. A lower $q$ leaves out terms in which inputs interact.

#together[
The tensor Gauss grid has
$m >> n$ points $zeta^((r))$ with weights $w_r$ (@stencils), and gives one equation for each:
$ A x approx b, quad A_(r j) = sqrt(w_r) thin psi_j (zeta^((r))), quad b_r = sqrt(w_r) thin f(zeta^((r))). $
]

#plot("figure1_stencils", width: 92%)[Three sets of points of degree {{ settings.illustrations.stencil_degree }} in each of two inputs. The paper does not define its sparse grid, and
ours is Smolyak's from Gauss rules of odd sizes. The effective points are a subset of the tensor grid.] <stencils>

#block(sticky: true)[The method has three more steps (@steps).]

+ *Choose rows.* QR factorisation of $A^top$ with column pivoting @businger takes, at each step, the row of $A$ that lies farthest
  from the span of those already taken. The model is run at the first $n$ of these _pivots_ only.
+ *Prune.* Keep the $l <= n$ terms of lowest total degree $j_1 + dots.c + j_d$. The ratio $n slash l = 1$ means no pruning.
+ *Solve* the remaining $n times l$ system, with matrix $tilde(A)$, by least squares for the coefficients $tilde(x)$. The solver
  works on a copy with columns of unit length, which affects only round-off.

#plot("figure2_steps")[The method on $exp(zeta_1 + zeta_2)$ at $k = {{ settings.illustrations.steps_degree }}$ and $n slash l = {{ settings.illustrations.steps_ratio }}$. Terms are labelled by their degrees in the two
inputs.] <steps>

#together[
A fit is judged by its error in the coefficients that it keeps, against those of the full grid $x^"grid" = A^top b$, and by its
condition number, the ratio of the extreme singular values:
$ epsilon = norm(tilde(x) - x^"grid")_2, quad quad kappa = sigma_max (tilde(A)) slash sigma_min (tilde(A)). $
]

The rival takes $n$ rows at random, and the paper reports the minimum, maximum and mean of {{ values.repetitions }} such draws. We draw without
replacement, since a repeated row makes the square system singular.

== How we compare

The text leaves three things to chance: the random rows, the choice between pivots that tie exactly on a symmetric grid (a
_tie-break_), and the order in which terms of equal degree are pruned. So we should not expect the printed digits. We repeat
the experiment over all three, and call the central 99% of the results for one cell of a table its _band_. A printed value is
_reproduced_ if the whole band gives its digits, rounded or truncated, and _consistent_ if it lies in the band. We picked no
seed or tie-break for its result, and the verdicts do not use the authors' points.

We judge each claim in the paper's own words and on its own set-up. A claim has cases, such as degrees, and a case is met if most repetitions
meet it. The claim _holds_ if every case is met, is _not reproduced_ if none is, and otherwise _holds in part_. The claims' numbers are ours (@claims).
{% call finding("our code agrees with the independent answers") %}
{{ require((tables.checks.gap <= tables.checks.tolerance).all()) -}}
Our own code passes {{ tables.checks | length }} checks against independent answers, among them closed-form coefficients, LAPACK's pivoted QR, and
the definition of a pivot on the largest grid.
{% endcall %}

= The three experiments

== The exponential of two inputs

The first model is $f = exp(zeta_1 + zeta_2)$ on $[-1, 1]^2$, with a grid of {{ settings.exponential.nodes }} nodes in each input. The text does not say
how high the degree went, and we go to {{ settings.exponential.max_degree }}.
{% call finding("the effective points beat random ones on the smooth function, with κ above 10 at the last degree only") %}
{% set over = tables.exponential_ties.query("kappa > 10") %}
{% set missed = claims.pruned_random_errors.query("not lower") %}
{{ require(claims.verdict[4] == "holds", claims.verdict[1] == "holds", claims.verdict[16] == "partly", over.degree.unique() | list == [settings.exponential.max_degree], missed.ratio.nunique() == 1) -}}
Without pruning, the effective error is below the random mean at every degree until it reaches round-off (claim 4, @errors). The
paper says that $kappa$ never exceeds 10 (claim 1). That is so for every tie-break that we drew up to $k = {{ over.degree.min() - 1 }}$ (@kappas). At $k = {{ over.degree.min() }}$ the unpruned $kappa$ is
{{ over.kappa | span }}, but that degree is our choice, and we do not count it against the paper. It also says that pruning lowers the random errors (claim 16). At $k = 2$ to 8, the
degrees that it names, that is so in {{ claims.pruned_random_errors.lower | tally }} cases, and every exception is at $n slash l = {{ missed.ratio.iloc[0] }}$.
{% endcall %}

#plot("figure3_errors")[Errors for $exp(zeta_1 + zeta_2)$, at each pruning ratio.] <errors>
#plot("figure4_condition_numbers")[Condition numbers of the same fits.] <kappas>

== The piston

#together[
The second model is the time that a piston takes for one cycle:
$ C = 2 pi sqrt(M / (k_s + S^2 G slash V^2)), quad V = S / (2 k_s) (sqrt(F^2 + 4 k_s G) - F), $
]
where $F = P_0 S + 19.62 M - k_s V_0 slash S$ and $G = P_0 V_0 T_a slash T_0$. Its inputs are uniform:
{% set symbols = {"V0": "V_0", "k": "k_s", "P0": "P_0", "Ta": "T_a", "T0": "T_0"} %}
{% for row in tables.piston_inputs.itertuples() %}
{% set words, unit = row.description.rstrip(")").split(" (") %}
{{ "and " if loop.last }}the {{ words }} ${{ symbols.get(row.input, row.input) }}$ from {{ "%g" % row.lower }} to {{ "%g" % row.upper }}~{{ unit }}{{ "." if loop.last else "," }}
{% endfor %}
Table 1 misprints the upper end of $S$ as 0.0020, and we use the standard range @piston. A notebook of the authors' confirms it: it has the same misprint in its table, and 0.020 in its
code (commit e7fd435). The grid has $k + 1$ nodes in each input,
and $x^"grid"$ comes from the grid of {{ settings.piston.reference_nodes }} nodes at every degree.

{% call finding("the effective points beat random ones on the piston, and that pruning lowers every error but the effective one at k = 2") %}
{% set gains, theirs = claims.typical_gains, claims.printed_gains %}
{{ require((values.counts.verdict == "reproduced").all(), claims.verdict[5] == "holds", claims.verdict[6] == "holds", claims.verdict[7] == "holds", claims.verdict[8] == "partly", theirs.min() < 10, gains | length == 3) -}}
{% set level = claims.error_steps.xs(2).xs("effective", level="method") %}
{{ require(level.abs().max() < 0.02, (claims.error_steps >= 0).sum() == (level >= 0).sum()) -}}
{% set pruned = values.measured.query("ratio > 1 and quantity in ['error', 'error_mean']") %}
{{ require((pruned.ours < pruned.band_median).all(), tables.sobol.query("method == 'tensor'")["first"].iloc[-3:].sum() < 0.01) -}}
{% set grids = values.counts.query("quantity == 'grid_points'") %}
At degrees {{ grids.degree | in_words }}, the method takes {{ values.counts.query("ratio == 1").ours | listed(1) }} of {{ grids.ours | listed(1) }} points. These and the
other counts of Table 2 are all reproduced. @tables sets the measured values beside one experiment of
ours. One experiment can be lucky, so we judge the claims by each band's median. By that measure the effective points beat the random mean in both $epsilon$ and $kappa$ at every degree and ratio
(claim 5). Unpruned, the effective error is {{ gains | listed(2) }} times smaller at the three degrees. That bears out the paper's "1-3 orders of magnitude"
(claim 6) better than its own table does, where the factors are {{ theirs | listed(2) }}. Pruning lowers the random errors (claim 7). Each step of it also lowers
the effective ones, except at $k = 2$, where they hardly change and the sign depends on the seed (claim 8).
{% endcall %}

#ruled(
  columns: 11,
  align: (left,) * 3 + (right,) * 8,
  head: (
    [], [], [], table.cell(colspan: 3, align: center)[Random $epsilon$], table.cell(colspan: 3, align: center)[Random $kappa$],
    table.cell(colspan: 2, align: center)[Effective],
    [$n slash l$], [$k$], [], [min], [max], [mean], [min], [max], [mean], [$epsilon$], [$kappa$],
  ),
  [The piston: the paper's Tables 3 to 5, and one experiment of ours. A printed value in bold lies outside its band. Our pruned errors lie low in their
  bands or just below them, because our own order of terms drops those in the last inputs first, and those inputs matter little.],
{% for (ratio, k), row in values.measured.groupby(["ratio", "degree"]) %}
{% set first = loop.changed(ratio) %}
  {{ "table.hline(stroke: 0.2pt)," if first and not loop.first }}
  [{{ "%g" % ratio if first }}], [{{ k }}], [paper], {% for c in row.itertuples() %}[{{ "*%s*" % c.paper if "explained" in c.verdict else c.paper }}], {% endfor %}

  [], [], ..([ours], {% for c in row.itertuples() %}[{{ c.ours | number(c.digits) }}], {% endfor %}).map(text.with(fill: accent)),
{% endfor %}
) <tables>

A first-order Sobol index is the share of the variance that one input causes alone: the sum of $x_j^2$ over the terms in that
input only, divided by the sum over all terms but the constant @sudret.
{% call finding("the effective Sobol indices are close to the full grid's") %}
{{ require(claims.verdict[9] == "holds") -}}
Even unpruned, the effective indices of {{ claims.effective_sobol_gaps | length }} tie-breaks are all within {{ claims.effective_sobol_gaps.max() | number(2) }} of the full grid's (claim 9, @sobol). In the median random fit, the
worst index is off by {{ claims.random_sobol_gaps.median() | number(2) }}.
{% endcall %}

#plot("figure5_sobol")[The piston's first-order Sobol indices.] <sobol>

== A Runge-type peak <peak>

The paper shows its method failing on #box[$f = (1 + 50 (zeta_1 - 0.9)^2 + 50 (zeta_2 + 0.9)^2)^(-1)$]
at $k = {{ settings.runge.degree }}$, on a grid of {{ settings.runge.degree + 1 }} nodes in each input (@function). It judges by contour plots and prints no errors. As it speaks of "the overall
response", our main measure is the root mean square (RMS) error over $[-1, 1]^2$, relative to that of $f$. We also measure the largest error, and the fit at the peak, where $f = 1$.

{% call finding("the peaked function is fitted poorly at low q, and better at q = 1") %}
{% set errors = peak.distinct_errors %}
{{ require(claims.verdict[20] == "holds", peak.improved_shares[0.3] == 1) -}}
The failure at low $q$ replicates, and so does the improvement at $q = 1$ (claim 20, @fits). Over {{ settings.runge.tie_breaks }} tie-breaks, the RMS error is {{ errors["q=0.3"].error | span(2) }} at $q = 0.3$, {{ errors["q=0.5"].error | span(2) }} at $q = 0.5$, and
{{ errors["q=1.0"].error | span(2) }} at $q = 1$. The last always improves on the first, and improves on the second in {{ peak.improved_shares[0.5] | percent }} of pairs of tie-breaks.
{% endcall %}

#plot("figure6_runge", width: 62%)[The peaked function, and its fit with all terms on the full grid. The star marks the peak.] <function>
#plot("figure7_runge_subsampled")[Above, the subsampled fits for our own tie-break. The colour scale of (a) is a tenth of the others', as that fit misses the peak. The authors' points are
from their notebook. Below, the errors of random tie-breaks.] <fits>

{% call finding("a run near the peak helps by some measures and not by others") %}
{% set before = tables.runge_added_runs.groupby("fit").fit_at_peak %}
{% set nearest = peak.added_run_effects[peak.added_run_effects.distance == peak.added_run_effects.distance.min()] %}
{{ say.peak_in_part() -}}
The paper blames the poor fits at low $q$ on the lack of a point near the peak (claim 10). We tried that cause by adding one run, at each of the four nodes round the
peak in turn. It holds in part. At $q = 0.3$ the fit at the peak is at most {{ before.max().iloc[0] | number(1) }}, and a run at the nearest node lifts it to at least {{ nearest.peak_low.iloc[0] | number(2) }}. A run at any
of the four usually lowers the largest error. But the nearest node never lowers the RMS error, because a fit that is pulled up to the peak goes wrong
elsewhere, while the farthest of the four nearly always lowers it. Whatever the points, no fit in these two bases has an RMS error below {{ peak.least_errors_at_low_q | listed(2) }}. So the points explain the missed peak,
and the basis limits the overall error.
{% endcall %}

= Why the printed values differ <why>

== Which values differ

{% call finding("the values outside their bands are of three kinds") %}
{% set fixed, highest = values.outside_at_every_tie_break, values.effective_at_degree_4 %}
{{ say.three_kinds() -}}
Of the {{ values.measured | length }} measured values in @tables, {{ values.consistent | length }} lie in the bands of the method as written. Two of the other {{ values.outside | length }} are means of random $kappa$ that miss by
under 2%, and we put little weight on them. The other eight are effective values. The unpruned $kappa$ at $k = 2$ and 3 is the same for every tie-break, and yet
it differs from the printed one by {{ ((fixed.ours / fixed.value - 1) * 100) | listed(1, "%") }}. All six values at $k = 4$ lie above their bands, at {{ (highest.value / highest.band_median) | span(2) }} times the median.
{% set p = joint.by_name["summed-z", "as-written"].calibrated_p_value %}
{{ require(p < 0.05, joint.by_name["summed-z", "toolkit"].calibrated_p_value > 0.05) -}}
Values inside their bands can also be unlikely together: the pruned random ones all tend to lie high. The supplement's joint tests find this for the method as written, and not for the toolkit.
{% endcall %}

== Three departures of the toolkit

The toolkit of February 2017 (commit ccd9bb5) changes the effective values in three ways.

- *Scaling.* Before it solves, and after any pruning, it divides each equation by the squared norm of its row.
- *Order.* It prunes the terms with the largest degree in any one input, and not those of largest total degree.
- *Overflow.* It stores pivots as 16-bit integers. A row number past 32,767 wraps round and names another row, so the model is run at the wrong point. Only the grid of $k = 4$ is large
  enough. The overflow was still there on 27 April 2017 (commit e85ba7b), four days before the version of the paper that we use.

{% call finding("the authors' pivots give every effective value, and that each departure is needed") %}
{% set worst, second, third = recovery.cell(4, 1, "kappa"), recovery.cell(2, 1.15, "kappa"), recovery.cell(2, 1.25, "kappa") %}
{{ say.all_recovered() }}{{ require(third.recovered > second.recovered, third.without_scaling < second.without_scaling, recovery.lost.without_overflow == 6) -}}
With these departures, one tie-break for each degree gives all {{ recovery.cells | length }} printed values (@recovered). We infer that these tie-breaks were theirs, and call them _the authors' points_. Our workflow checks that each of their rows is a true
pivot at its step. Every departure is needed (@without). Without scaling, {{ recovery.lost.without_scaling }} of the values lose their printed digits, and without the order {{ recovery.lost.without_order }} do. Without the overflow, all six at $k = 4$ do:
{{ worst.pivots_past_16_bits }} of the {{ values.counts.query("quantity == 'terms'").ours.max() | int }} pivots wrap, and that takes the scaled $kappa$ from {{ worst.without_overflow | number }} to the printed {{ worst.paper }}. Scaling also solves a puzzle. Dropping columns can never raise a condition number,
yet at $k = 2$ the printed $kappa$ rises from {{ second.paper }} to {{ third.paper }} as more is pruned. It can rise because the rows are scaled afresh after each pruning.
{% endcall %}

#ruled(
  columns: 8,
  align: (left, left) + (right,) * 6,
  head: (
    [], [], {% for source in recovery.cells.source.unique() %}table.cell(colspan: 2, align: center)[{{ source }}], {% endfor %}

    [$k$], [], ..([$epsilon$], [$kappa$]) * 3,
  ),
  [What the authors' points give when one departure is left out. A value in bold no longer has the printed digits.],
{% for k, row in recovery.cells.groupby("degree") %}
  {{ "table.hline(stroke: 0.2pt)," if not loop.first }}
  [{{ k }}], [printed], {% for printed in row.paper %}[{{ printed }}], {% endfor %}

{% for name in ["scaling", "order", "overflow"] if name != "overflow" or row.pivots_past_16_bits.any() %}
  [], [without {{ name }}], {% for c in row.itertuples() %}{% set value = c["without_" ~ name] %}[{{ ("%s" if value is giving_digits c.paper else "*%s*") % (value | number(c.digits + 1)) }}], {% endfor %}

{% endfor %}
{% endfor %}
) <without>

== How we found the authors' points, and what that shows

The toolkit leaves ties to round-off, so running it today need not give the authors' points. But permuting and reflecting the seven inputs turns one valid
tie-break into another, which we call an _image_. A tie-break has $7! times 2^7 =$ {{ "{:,}".format(recovery.search.images.max()) }} images, few enough to try them all. Every tie-break that we drew at degrees 2 and 3 was an image of
our own. At degree 4 they fell into four such families, and we tried the family of our own.

{% call finding("one image matches at each degree, which chance could explain only at degree 2") %}
{% set chance, search = recovery.chance, recovery.search %}
{{ say.weak_at_degree_2() }}{{ require((search.matches == 1).all(), (search.matches_kept_design == 1).all(), notebook.latest.matches.all(), notebook.latest.images_with_these_digits["variance"] == 1) -}}
{{ require(notebook.latest_cells.matches.all(), chance.families | list == [1, 1, 4], notebook.earlier.commit.nunique() == 2) -}}
*At degrees 2 and 4 we found the points by searching for the printed values.* At degree 3 we used no number from the paper. Three versions of one of the authors' notebooks each print a variance to twelve digits, which exactly
one image gives. The latest version's image then gave the paper's six values.

A wide search can succeed by luck. So we estimated how many tie-breaks would give the printed digits if our model of the toolkit were wrong, but gave values of a similar size (@evidence). At degrees 3 and 4
luck is no explanation. At degree 2 it could be, so that match is weak evidence, though two of its values need no search, as every tie-break gives them. The estimate does not allow for our having found the departures after seeing the tables, though we read
each one in the toolkit's source and fitted nothing. The 54 random values cannot be recovered, as we know no seed for them.

#ruled(
  columns: 7,
  placement: none,
  align: (left,) + (right,) * 6,
  head: ([$k$], [Tie-breaks in \ those families], [Values that \ depend on them], [Matches expected \ by chance], [Images \ tried], [With the printed \ unpruned $epsilon$], [With all \ six values]),
  [The weight of the evidence. The expected matches are over all the tie-breaks in the families that we have seen, and are only orders of magnitude. At $k = 2$, counting the search's near misses gives {{ search.expected_from_near_misses[2] | number(1) }} instead.],
{% for k, row in chance.join(search).iterrows() %}
  [{{ k }}], [{{ "{:,.0f}".format(row.tie_breaks) }}], [{{ row.values_that_vary | int }}], [${{ row.expected | number(1) | replace("e-0", "e-") | replace("e", " times 10^(") }}{{ ")" if row.expected < 0.00001 }}$], [{{ "{:,.0f}".format(row.images) }}], [{{ "{:,.0f}".format(row.candidates) }}], [{{ row.matches | int }}],
{% endfor %}
) <evidence>
{% endcall %}

== The corrected values <corrected>

{% call finding("the correction lowers every value at degree 4") %}
{% set errors = recovery.cells.query("quantity == 'error'") %}
{% set square, pruned = errors.query("ratio == 1"), errors.query("ratio > 1") %}
{{ say.better_than_printed() }}{{ require(square.corrected.is_monotonic_decreasing, square.recovered.idxmax() == square.index[-1]) -}}
@recovered also shows what the authors' points give by the method as written. In Table 3 the error is largest at the highest degree. Once corrected, it falls with the
degree: {{ square.corrected | listed(3) }}. The pruned values depend on the order of terms, and the table uses ours, which suits the piston. Over {{ settings.piston.corrected_orders }} other orders, the pruned errors are
{{ ((pruned.corrected_low / pruned.corrected) | list + (pruned.corrected_high / pruned.corrected) | list) | span(2) }} times those shown. In every one of them, all six values at $k = 4$ are lower than the printed ones.
{% endcall %}

= The paper's claims

{{ say.claim_tally() }} (@claims). The supplement has {{ claims.untallied | length }} more, such as theorems and counts of operations, which test our code and not the paper.

#ruled(
  columns: 4,
  align: (right, left, left, left),
  head: ([No.], [About], [Claim, in our words], [Verdict]),
  [The paper's empirical claims. The supplement quotes each, with our criterion and evidence.],
{% for claim in claims.tallied.sort_index().itertuples() %}
{% set about = {"2": "Method", "4": "Exponential", "5": "Piston", "6": "Peak"}[claim.section[0]] %}
  [{{ claim.id }}], [{{ about }}], [{{ claim.claim }}], [{{ claim.outcome if claim.verdict == "holds" else "*%s*" % claim.outcome }}],
{% endfor %}
) <claims>

{% set shares = tables.singular_draws.query("ratio == 1").pivot(index="degree", columns="grid", values="nearly_singular_share") %}
{% call finding("nearly singular draws are rare on the stated grid, and common at low degrees on a coarse one") %}
{% set coarse, repeats = shares["degree+1"], shares["stated+replacement"] %}
{{ require(claims.verdict[2] == "fails", repeats.is_monotonic_increasing, coarse.loc[1] == 0, coarse.loc[2] > 0.05, coarse.loc[8:].max() < 0.01, shares.index.max() > 8) -}}
*Claim 2* says that random square systems for the first model are on average nearly singular from $k = 2$ to 8. On the stated
grid, at most {{ shares["stated"].loc[2:8].max() | percent }} of them have $kappa > 10^8$. A single such system would make the mean $kappa$ of {{ values.repetitions }} draws huge, but most sets of {{ values.repetitions }} have none. Two other set-ups give them more often.
Drawing with replacement, as the toolkit does, gives ever more as $k$ rises past 8, which the paper does not report. On a grid of #box[$k + 1$] nodes, as for the piston,
they appear at $k = 2$ and fade near $k = 8$, as it does report. We suspect that grid, but cannot confirm it.
{% endcall %}

{% call finding("pruning the highest degrees beats pruning at random, and beats pruning the smallest coefficients on the piston only") %}
{% set counts_won = claims.pruning_wins.set_index("model").wins_over_smallest_coefficients %}
{% set wins = claims.pruning_wins.groupby("model").over_smallest %}
{{ require(claims.verdict[19] == "partly", wins.size() | list == [3, 3], (claims.pruning_wins.over_random > 0.5).all(), wins.max()["exponential"] < 0.5, wins.mean()["piston"] > 0.5) -}}
*Claim 19* is modest: the authors' "experience suggests" that pruning the highest degrees gives better results. It names no rival, so we tried two, over {{ claims.pruning_wins.tie_breaks.iloc[0] }} tie-breaks at three
degrees of each model. The rule usually beats pruning at random. Against pruning the smallest coefficients of the unpruned fit, it wins {{ counts_won["piston"] | in_words }} times on the piston, but only {{ counts_won["exponential"] | in_words }} times on the exponential.
{% endcall %}

= Obstacles and limits

*Sources.* We compare with the source of arXiv:1601.05470, which we take to be version 4, of 1 May 2017. We have seen neither its figures nor the journal's version. We had no access to the address that the paper gives for its code,
and we did not find the scripts behind its tables in the toolkit's history. So which version of the toolkit ran is our inference, and we have not contacted the authors. Of @zhou, @businger and @sudret we saw only bibliographic records.

*Misprints.* Besides the range of $S$ in Table 1, we corrected five. Lines 5 and 13 of Algorithm 1 end at column $n$, and must run over all $m$. The norm downdate of section 2.2 has column $k$ on its right-hand side,
where it needs column $j$. The preconditioner of section 2.4 is $l times l$, not $n times n$. Section 6 puts the peak at $(-0.9, -0.9)$ and at $(-0.9, 0.9)$, but its formula puts it at $(0.9, -0.9)$. The appendix's set for a first-order
Sobol index gives the total index, unless every other degree is zero.

{% call finding("every pruned printed error lies above its band's median") %}
{% set measured, consistent = values.measured, values.consistent %}
{% set pruned = measured[measured.quantity.str.startswith("error")].query("ratio > 1") %}
{{ require((pruned.value > pruned.band_median).all()) -}}
*A band is often a weak test.* Of the {{ consistent | length }} consistent values, {{ (consistent.factor_up >= 2).sum() }} would pass if doubled. All {{ pruned | length }} printed errors of pruned fits lie above
their band's median. A second seed changes the verdict on {{ (measured.verdict != measured.verdict_second_seed).sum() }} of the {{ measured | length }} values.

*Hindsight.* We began to vary the order of terms only after printed values had missed their bands. Had we kept our own order, {{ values.consistent_in_our_order }} values
would be consistent, and not {{ consistent | length }}. We also settled the criteria for the claims after seeing results. One prediction of ours failed on the way, and the supplement records it.
{% endcall %}

*The toolkit has two further quirks,* which play no part in the {{ recovery.cells | length }} values and which our bands leave out. It draws random rows with replacement, which would make {{ toolkit.repeat_chance | percent }} of the piston's
largest square systems singular, yet Table 3 shows none, so the paper's rows were probably drawn without. And a slip in its pivoting can skip a swap, which accounts for one of the authors' points in @fits.

= Conclusion

{% call finding("the main finding replicates, and that ties move the error") %}
{% set square = values.measured.query("method == 'effective' and quantity == 'error' and ratio == 1") %}
{% set tried = recovery.search.loc[:3] %}
{{ say.all_recovered() }}{{ say.better_than_printed() }}{{ say.peak_in_part() -}}
The paper's main finding replicates, and its {{ recovery.cells | length }} effective values are accounted for to every digit. They describe the authors' toolkit and not quite their method, which at degree 4 is better than they report.
A user should prefer the method's points to random ones for a smooth model, and check the fit on a few fresh runs, since the points take no account of the response and can miss a peak. Two correct programs can break ties differently. Their
unpruned errors on the piston then differ by a factor of up to {{ (square.band_high / square.band_low).max() | number(2) }} within a band, and of up to {{ (tried.error_high / tried.error_low) | listed(2) }} over all the images at $k = 2$ and 3.
{% endcall %}

#heading(numbering: none, level: 2)[Code, data and environment]

{% set version = tables.versions.set_index("package").version %}
In the esquad repository, which has the MIT licence, `make reproduce` runs a Snakemake @snakemake workflow that makes every table and figure, and typesets this
article from them. This copy was made with Python {{ version.python }}, NumPy {{ version.numpy }}, SciPy {{ version.scipy }}, pandas {{ version.pandas }}, Matplotlib {{ version.matplotlib }} and Snakemake {{ version.snakemake }}, and `requirements.txt` pins every package.
In a recorded run under Linux, the replication took about {{ (run_time.cpu_seconds / 60) | number(2) }} minutes of CPU time on one core of an {{ run_time.processor }}. The search is the separate target `search`, and took {{ (recovery.search.cpu_seconds.sum() / 60) | number(2) }} minutes. The supplement is `results/README.md`.

#set text(9pt)
#show bibliography: set par(justify: false)
#bibliography("references.yaml", title: "References", style: "ieee")
