#import "results.typ": *

#set document(title: "A replication of “Stable marked point processes”", author: "The smpp developers", date: none)
#set page(paper: "a4", margin: (x: 2.1cm, y: 2cm), numbering: "1")
#set text(size: 10.5pt, lang: "en")
#set par(justify: true)
#set heading(numbering: "1.1")
#show figure.where(kind: table): set figure(numbering: "A")
#show figure.caption: set text(size: 9pt)
#show figure.where(kind: table): set text(size: 8.5pt)
#show figure.where(kind: table): set figure.caption(position: top)
#show table: set par(justify: false)

#let (coverage, fields) = ("coverage", "fields").map(numbers)
#let (first, second, third) = ("theorem1", "theorem2", "theorem3").map(numbers)
#let symmetric = rows("intervals_targets").filter(row => row.group == "symmetric")
#let ledger = rows("errata_ledger")
#let needed(alpha) = rows("rates_needed").find(row => row.alpha == alpha and float(row.beta) == 0)
#let widths = rows("coverage_widths")
#let infinite(c) = percent(mean(column(widths.filter(row => row.method == "2" and row.c == c), "infinite")))
#let series(q, terms) = rows("errata_series").find(row => row.q == q and row.terms == terms)
#let shape = rows("coverage_shape").filter(row => row.method == "2" and float(row.c) >= 0.3)

#align(center)[
  #text(size: 16pt, weight: "bold")[A replication of “Stable marked point processes”] \
  #v(2pt)
  with an interval for the mean that needs no tuning \
  #v(2pt)
  The smpp developers
]

= What reproduced, and what did not

McElroy and Politis [1] give limit laws for the mean of a heavy-tailed random field seen at Poisson points, and build confidence intervals from them by subsampling.

*What reproduced.* The limit laws of Theorems 1 and 2 match simulation, once their formulas are corrected. The subsampling distribution approaches its limit, as Theorem 3 says. Of the #coverage.cells cells in the coverage tables, #coverage.agreeing lie within three combined standard errors of ours, and the mean absolute difference is #fixed(coverage.mean_gap, digits: 4).

*What did not.* The printed transforms lack a factor $tan(pi alpha \/ 2)$, and at $alpha = 1$ with skew, Theorems 1 and 2 are false until the sums are centred. The coverage that Theorem 3 promises in the limit can be far off: at $alpha = #needed("1.5").alpha$, by our formula, a nominal 0.95 interval needs about #magnitude(needed("1.5").at("points for 0.94")) points to cover 0.94 (@rates). The conclusion that Method 2 is superior holds only for the lighter tails: at $c = 0.2$, where it covers well, #infinite("0.2") of its intervals have an infinite end (@superior). A few cells for Method 1 differ by more than chance allows. The window's shape matters more to Method 2 than the text says. And the paper's simulator fades towards the window's corners; with a faithful one, cells move by up to #fixed(coverage.largest_change, digits: 2).

The paper leaves the block size to the analyst, and coverage depends on it sharply. We add an interval with no such choice. In the paper's settings, at nominal 0.95, it covers #span(column(symmetric, "coverage"), digits: 2), where the ordinary t interval covers #span(column(symmetric, "ordinary t"), digits: 2).

Every result below is read from a file that a notebook wrote. We worked from a machine transcription of the paper, so a slip that we report may be the transcription's.

= The model

The field is a moving average of stable noise,
$ Z(t) = mu + X(t), quad X(t) = integral psi(x + t) M(dif x), quad t in RR^d, $
where $M$ gives independent $alpha$-stable masses of skewness $beta$ to disjoint sets, and $psi$ is a filter. For $alpha < 2$ there is no variance, and for $alpha <= 1$ no mean. One large mass raises the whole neighbourhood that $psi$ reaches, so extremes come in clusters. The field is observed in a window $K_n = n K$, either everywhere or at the $N$ points of a Poisson process of intensity $r$. Stable laws are in the form of Samorodnitsky and Taqqu [2]. Unless we say otherwise, $psi(x) = exp(-abs(x)^2 \/ 2)$ and $d = 2$.

#picture("index_idea")[One pattern, and intervals from repeated patterns whose true mean is 0.]

We simulate by putting an independent stable mass on each cell of a randomly shifted lattice, and summing those within reach of each point. Each check of a limit law allows four Monte Carlo standard errors, and a bias for the finite window that is computed from $psi$ beforehand. Squares are taken about the sample's mean (@rates says why). The same check must also reject a plausible rival, or it counts as undecided.

= The three theorems

== Theorem 1: a field seen everywhere

The pair $(n^(-d\/alpha) integral_(K_n) X, thick n^(-2d\/alpha) integral_(K_n) X^2)$ converges in law to $(S, U)$, where $S$ is $alpha$-stable and $U$ is positive and stable of index $alpha\/2$. With $G$ standard normal and $g = theta integral psi + G sqrt(2 gamma integral psi^2)$, for $alpha != 1$,
$ EE e^(i theta S - gamma U) = exp{-lambda(K) (EE abs(g)^alpha - i beta tan((pi alpha) / 2) thin EE "sign"(g) abs(g)^alpha)}. $

#let verdicts = rows("theorem1_verdicts")
#let skewed = verdicts.filter(row => float(row.beta) != 0 and row.printed != "")
Both marginal laws are approached, for a square and for a disc as the prototype $K$, and @first shows the joint transform. Over #verdicts.len() pairs of $alpha$ and $beta$ on a line, its largest gap from the simulation is #fixed(calc.max(..column(verdicts, "corrected")), digits: 2) of what is allowed. Where $beta != 0$, the printed form is off by #span(column(skewed, "printed"), digits: 1) times that allowance. The paper's own study has $beta = 0$, and is not affected.

#picture("theorem1_convergence")[Both integrals approach their laws. The dotted rival forgets the dependence.]

#picture("theorem1_transform", width: 86%)[Theorem 1 at $alpha = #first.alpha$, $beta = #first.beta$, from #first.replicates replicates. Lines are the corrected transform, with the allowance as a band.] <first>

== Theorem 2: a field seen at Poisson points

The pair $(N^(-1\/alpha) sum X(t_i), thick N^(-2\/alpha) sum X(t_i)^2)$ has a limit of the same kind. The constants $integral psi$ and $integral psi^2$ in $g$ become sums of $psi$ and $psi^2$ over a Poisson process, and $1\/r$ takes the place of $lambda(K)$. At the paper's $r = 1$ the law is close to that of Theorem 1, and at a very low intensity to that of independent marks. So we test it between the two (@second). At $r = #second.sparse$ the simulated transform is #fixed(second.gap, digits: 2) of the allowance from Theorem 2, but #fixed(second.rival_gap, digits: 1) times the allowance from Theorem 1, and #fixed(second.independent_gap, digits: 1) times from independent marks.

#picture("theorem2_sparse", width: 86%)[Theorem 2 at $alpha = #second.alpha$, $beta = #second.beta$ and $r = #second.sparse$, with the laws that Theorem 1 and independent marks would give.] <second>

The limit is the same when the points are fixed and only the field is redrawn. At $alpha = 2$ it has Karr's variance [3]. The ratio $sum X \/ sqrt(sum X^2)$ converges with no rate to be known (Corollary 1), but its law depends on $alpha$, $beta$, $psi$ and $r$.

== Theorem 3: subsampling

Slide a copy $B$ of the window, scaled by $c$, over the pattern, and let $L$ be the distribution of the root $sqrt(N_B) (hat(mu)_B - hat(mu)) \/ hat(sigma)_B$ over its positions. If $c -> 0$ and $c n -> infinity$, then $L$ converges to the limit law $J$ of the whole sample's root, and its quantiles give an interval of the right level. This is Method 2. Method 1 uses the root $N_B^(1 - 1\/alpha) (hat(mu)_B - hat(mu))$, and needs $alpha$. Both follow Politis, Romano and Wolf [4]. The theorem's hypotheses (16) follow from Theorem 2, and match simulation.

#let long = rows("theorem3_coverage")
#let largest = long.filter(row => row.points == long.last().points)
#let (known, mistaken) = rows("theorem3_known")
#let reached(block) = span(column(largest.filter(row => row.block == block), "two-sided"), digits: 2)
#let memory = rows("theorem3_memory").filter(row => float(row.power) < 1)

On a line, with $alpha = #third.alpha$ and $c = n^(-1\/2)$, the mean of the largest gap between $L$ and $J$ falls from #fixed(third.method_2_first, digits: 2) at #third.shortest points to #fixed(third.method_2_last, digits: 2) at #thousands(third.longest). For Method 1 it falls from #fixed(third.method_1_first, digits: 2) to #fixed(third.method_1_last, digits: 2). It levels off if $c$ is fixed, or if the blocks do not grow.

Coverage is slower to settle (@third). The theorem allows blocks of $N^(1\/4)$, $N^(1\/3)$ and $N^(1\/2)$ points. At #thousands(long.last().points) points, and nominal 0.95, they cover #reached("N^(1/4)"), #reached("N^(1/3)") and #reached("N^(1/2)"). Small blocks cover too much, since their roots are more spread out than $J$. Large ones cover too little, for the reason that @rates gives.

#picture("theorem3_coverage")[Coverage of Method 2 as the sample grows, from #third.replicates replicates. Bars are two standard errors.] <third>

== The conditions, and what is unknown <unknown>

The filter must be integrable. With $psi(x) = (1 + abs(x))^(-#memory.first().power)$ the field exists, but coverage falls from #fixed(memory.first().coverage, digits: 2) at #memory.first().points points to #fixed(memory.last().coverage, digits: 2) at #thousands(memory.last().points). A one-sided tail near $alpha = 1$ breaks no condition, but needs $alpha$ to be known well. At $alpha = #known.at("α believed")$ and $beta = 1$ the true $J$ gives a finite interval, from #fixed(known.at("upper quantile"), digits: 1) standard errors below $hat(mu)$ to #fixed(-float(known.at("lower quantile")), digits: 1) above, which covers #fixed(known.coverage, digits: 2). The $J$ of $alpha = #mistaken.at("α believed")$ covers #fixed(mistaken.coverage, digits: 2).

#include "rates.typ"

= The six tables

The paper's study has about 100 points in a $10 times 10$ square or a $5 times 20$ rectangle, with $beta = 0$. We follow its recipe, with two changes. The series has the weights $Gamma_i^(-1\/alpha)$ (erratum 1). And we compute $L$ exactly, where the paper samples block positions: on a box, a block's content changes only when an edge passes a point. We use #coverage.replicates replicates for each setting.

#picture("coverage_published")[Our coverage (lines, with two standard errors) and the published values (rings).]

#let worst = rows("errata_cells").sorted(key: row => -calc.abs(float(row.z))).first()

In the tables, each cell gives *ours*, then the #text(fill: luma(105))[published value]\; M1 and M2 are the methods. The #rows("coverage_disagreements").len() starred cells differ by more than three combined standard errors. The clearest is at level #worst.level, $alpha = #worst.alpha$, $c = #worst.c$. It is printed as #fixed(worst.published), while an independent run of ours gives #fixed(worst.coverage) and its printed neighbours in $alpha$ average #fixed(worst.neighbours).

The paper finds neither method very sensitive to the window's shape. That holds for Method 1. For Method 2 with $c >= 0.3$, at nominal 0.95 and on average over $alpha$, the rectangle covers #span(column(shape, "published"), digits: 2) less than the square in the paper's own tables, and #span(column(shape, "lattice"), digits: 2) less with the faithful simulator.

#for (k, region) in ("square", "rectangular").enumerate() {
  for (j, level) in (0.9, 0.95, 0.99).enumerate() { coverage-table(3 * k + j + 1, region, level) }
}

== Is Method 2 superior? <superior>

#let cell(alpha, method, c, region: "square") = widths.find(row => (row.region, row.alpha, row.method, row.c) == (region, alpha, method, c))
#let covers(..key) = fixed(cell(..key).coverage, digits: 2)
#let (heavy, middle, light) = widths.map(row => row.alpha).dedup()
#let ratios = widths.map(row => row.c).dedup()
#let best(alpha, method, cs) = fixed(calc.max(..cs.map(c => float(cell(alpha, method, c).coverage))), digits: 2)

The paper says so, and advises a $c$ between 0.2 and 0.3. It judges by coverage alone. But a block with one point has no spread, and we read its root as infinite. (The paper divides by a very small number instead, which gives an enormous end and the same coverage.) Method 2 then has an infinite end in #infinite("0.1") of patterns at $c = 0.1$, #infinite("0.2") at 0.2, and #infinite("0.25") at 0.25 (@widths).

Where it is mostly finite, the verdict depends on $alpha$. In the square at $alpha = #middle$ and $c = 0.25$, Methods 1 and 2 cover #covers(middle, "1", "0.25") and #covers(middle, "2", "0.25"), and Method 2 is #fixed(float(cell(middle, "2", "0.25").at("median width")) / float(cell(middle, "1", "0.25").at("median width")), digits: 1) times as wide. At $alpha = #heavy$ they cover #covers(heavy, "1", "0.25") and #covers(heavy, "2", "0.25"). At $alpha = #light$ the paper is right: Method 1 covers at most #best(light, "1", ratios), and Method 2 covers #covers(light, "2", "0.25"). So the tables do not show that Method 2 is better overall. Its merit is that it needs no $alpha$, which Method 1 is given here for nothing.

#let entry(row) = {
  [#fixed(row.coverage, digits: 2), #fixed(row.at("median width"), digits: 1)]
  if float(row.infinite) > 0.005 { text(fill: luma(105))[ (#percent(row.infinite))] }
}
#figure(
  ruled(
    ([Region], [α], [Method], ..ratios.map(c => [c = #c])),
    widths.chunks(ratios.len()).map(line => (line.first().region, line.first().alpha, line.first().method, ..line.map(entry))),
    align: left, inset: (x: 6pt, y: 2pt),
  ),
  caption: [Coverage and median width at nominal 0.95, from #coverage.width_replicates patterns each. In brackets is the share of intervals with an infinite end.],
  placement: auto,
) <widths>

= Errata

The numbers are those of the errata notebook; number 9 is the starred cells above. For each of the others, @errata sets the printed and the corrected form against simulation. Number 4 makes Theorems 1 and 2 false as stated, at $alpha = 1$ with skew. The others leave the conclusions standing.

#let corrections = (
  "1": [§5.1, step 4: the weight is $Gamma_i^(-1\/alpha)$, not $Gamma_i$],
  "2": [(10), (20): the skew term needs $tan(pi alpha\/2)$],
  "3": [Theorem 1: $S$ and $U$ need a factor from $lambda(K)$],
  "4": [At $alpha = 1$ and $beta != 0$ the sums need centring],
  "5": [After Theorem 2: the covariance has no factor $r$],
  "6": [Remark 4: the self-normalised law depends on $r$],
  "7": [Theorem 3 (iii): the interval needs $hat(sigma)$],
  "8": [Lemma 1: the maximum takes the power $alpha\/2$],
  "10": [§5.1: the cut series is not stationary],
  "11": [Theorem 1: the location at $alpha = 1$ needs $lambda(K)$],
  "12": [After (17): the variance of $X$ has no factor $r$],
  "13": [(20): the right side needs the factor $beta$],
  "14": [Proof of Theorem 3: the step needs $c -> 0$],
  "15": [Proof of Theorem 2: $integral abs(psi)^(alpha - 1)$ may be infinite, and is not needed],
)
#figure(
  ruled(
    ([], [Correction], [Quantity], [Printed], [Corrected], [Simulated]),
    ledger.map(row => (row.row, corrections.at(row.row), row.quantity, fixed(row.printed), fixed(row.corrected), [#fixed(row.simulated) ± #fixed(row.allowed)])),
    align: (right, left, left, right, right, right), columns: (auto, 1.35fr, 1fr, auto, auto, auto), inset: (x: 4pt, y: 3pt),
  ),
  caption: [The errata. After ± stands the allowance: four standard errors and the bias of a finite window. Where the printed statement is a procedure, its column shows what that procedure gives.],
  placement: auto,
) <errata>

= The effect of the faithful simulator

#let (product, longer, isotropic) = (series("product", "100"), series("product", "1000"), series("isotropic", "100"))
#let corners(row) = [#percent(row.at("corner of square")) at a corner of the square and #percent(row.at("corner of rectangle")) at a corner of the rectangle]
The paper cuts a series after #product.terms terms, and grants that it converges slowly. The terms are placed by “the Cauchy density” around the window's centre, which we read as a product of two. At $alpha = #fields.alpha$ the median of $|X|$ is then #percent(product.centre) of its true value at the centre, #corners(product). With #longer.terms terms it is #corners(longer). The isotropic density, which is another reading, gives #corners(isotropic).

#picture("fields_simulators", width: 64%)[Where the cut series fades, in the rectangle.]

With the lattice in its place, a cell of the tables moves by #fixed(coverage.mean_change) on average. As $alpha$ nears 2, Method 1 covers less than published, and Method 2 with large blocks covers more. The paper's main finding stands: coverage depends sharply on $c$, and no one $c$ serves.

#picture("coverage_simulators")[The change in coverage. The band is two standard errors, at their largest.]

#include "intervals.typ"

= An example: earthquakes near Fiji

In R's `quakes` data, which come from John Woodhouse, the mean energy is #fixed(coverage.fiji_mean, digits: 1) times that of an earthquake of magnitude 4. The ordinary interval is #fixed(coverage.fiji_t_low, digits: 1) to #fixed(coverage.fiji_t_high, digits: 1)\; ours is #fixed(coverage.fiji_low, digits: 1) to #fixed(coverage.fiji_high, digits: 1). It comes with these warnings and notes, given here in full.

#text(size: 9pt, list(..rows("coverage_fiji_warnings").map(row => [_#upper(row.kind.first())#row.kind.slice(1):_ #row.text])))

#picture("coverage_fiji", width: 80%, placement: none)[The Fiji earthquakes, and our interval against the least tail index that it assumes.]

#place.flush()
#heading(numbering: none)[References]

#set text(size: 9pt)
We worked from [1] alone; the others credit the origin of a method or a result.
#set par(justify: false)
#set enum(numbering: "[1]")
+ T. McElroy and D. N. Politis (2007). Stable marked point processes. _Annals of Statistics_ 35(1), 393–419. doi:10.1214/009053606000001163.
+ G. Samorodnitsky and M. S. Taqqu (1994). _Stable Non-Gaussian Random Processes._ Chapman and Hall.
+ A. F. Karr (1986). Inference for stationary random fields given Poisson samples. _Advances in Applied Probability_ 18, 406–422.
+ D. N. Politis, J. P. Romano and M. Wolf (1999). _Subsampling._ Springer.
+ T. G. Conley (1999). GMM estimation with cross sectional dependence. _Journal of Econometrics_ 92(1), 1–45.
+ J. Zhang and M. A. Stephens (2009). A new and efficient estimation method for the generalized Pareto distribution. _Technometrics_ 51, 316–325.
+ R. R. Bahadur and L. J. Savage (1956). The nonexistence of certain statistical procedures in nonparametric problems. _Annals of Mathematical Statistics_ 27(4), 1115–1122.
+ E. Learned-Miller and P. S. Thomas (2019). A new confidence interval for the mean of a bounded random variable. arXiv:1905.06208.
