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

#let (coverage, fields, intervals) = ("coverage", "fields", "intervals").map(numbers)
#let (first, second, third) = ("theorem1", "theorem2", "theorem3").map(numbers)
#let targets = rows("intervals_targets")
#let group(name) = targets.filter(row => row.group == name)
#let ledger = rows("errata_ledger")

#align(center)[
  #text(size: 16pt, weight: "bold")[A replication of “Stable marked point processes”] \
  #v(2pt)
  with an interval for the mean that needs no tuning \
  #v(2pt)
  The smpp developers
]

= What reproduced, and what did not

McElroy and Politis [1] give limit laws for the mean of a heavy-tailed random field seen at Poisson points, and build confidence intervals from them by subsampling. *Their three theorems hold in simulation, and their coverage tables reproduce:* #coverage.agreeing of the #coverage.cells cells lie within three combined standard errors of ours, with a mean absolute difference of #fixed(coverage.mean_gap, digits: 4). *Three things did not.* A few cells for Method 1 differ by more than chance allows. Several formulas are wrong as printed; the one that matters most drops a factor $tan(pi alpha \/ 2)$ from the joint transforms. And the paper's simulator does not produce its model: at a corner of the rectangular window the field keeps #percent(fields.corner) of its scale. With a faithful simulator, cells move by up to #fixed(coverage.largest_change, digits: 2).

The paper leaves the block size to the analyst, and coverage depends on it sharply. We add an interval with no such choice. In the paper's settings, at nominal 0.95, it covers #span(column(group("symmetric"), "coverage")), where the ordinary t interval covers #span(column(group("symmetric"), "ordinary t"), digits: 2).

Every result below is read from a file that a notebook wrote. We worked from a machine transcription of the paper, so a slip that we report may be the transcription's.

= The model

The field is a moving average of stable noise,
$ Z(t) = mu + X(t), quad X(t) = integral psi(x + t) M(dif x), quad t in RR^d, $
where $M$ gives independent $alpha$-stable masses of skewness $beta$ to disjoint sets, and $psi$ is a filter. For $alpha < 2$ there is no variance, and for $alpha <= 1$ no mean. One large mass raises the whole neighbourhood that $psi$ reaches, so extremes come in clusters. The field is observed in a window $K_n = n K$, either everywhere or at the $N$ points of a Poisson process of intensity $r$. Stable laws are in the form of Samorodnitsky and Taqqu [2]. Unless we say otherwise, $psi(x) = exp(-abs(x)^2 \/ 2)$ and $d = 2$.

#picture("index_idea")[One pattern, and intervals from repeated patterns whose true mean is 0.]

We simulate by putting an independent stable mass on each cell of a randomly shifted lattice, and summing those within reach of each point. Checks of a limit law allow four Monte Carlo standard errors, and a bias for the window's edge that is computed from $psi$ beforehand.

= The three theorems

== Theorem 1: a field seen everywhere

The pair $(n^(-d\/alpha) integral_(K_n) X, thick n^(-2d\/alpha) integral_(K_n) X^2)$ converges in law to $(S, U)$, where $S$ is $alpha$-stable and $U$ is positive and stable of index $alpha\/2$. With $G$ standard normal and $g = theta integral psi + G sqrt(2 gamma integral psi^2)$, for $alpha != 1$,
$ EE e^(i theta S - gamma U) = exp{-lambda(K) (EE abs(g)^alpha - i beta tan((pi alpha) / 2) thin EE "sign"(g) abs(g)^alpha)}. $

#let verdicts(name) = {
  let all = rows(name + "_verdicts")
  let skewed = all.filter(row => float(row.beta) != 0 and row.printed != "")
  [Over #all.len() pairs of $alpha$ and $beta$, the largest gap between the simulated and the corrected transform is #fixed(calc.max(..column(all, "corrected")), digits: 2) of what is allowed. Where $beta != 0$, the printed form is off by #span(column(skewed, "printed"), digits: 1) times that allowance.]
}

#picture("theorem1_convergence")[Theorem 1 at $alpha = #first.alpha$, $beta = #first.beta$, from #first.replicates replicates. Both integrals approach their laws, for a square and for a disc as the prototype $K$.]

#verdicts("theorem1")

#picture("theorem1_transform", width: 84%)[The joint transform. Lines are the corrected form, with the allowance as a band.]

== Theorem 2: a field seen at Poisson points

The pair $(N^(-1\/alpha) sum X(t_i), thick N^(-2\/alpha) sum X(t_i)^2)$ has a limit of the same kind. The constants $integral psi$ and $integral psi^2$ in $g$ become sums of $psi$ and $psi^2$ over a Poisson process, and $1\/r$ takes the place of $lambda(K)$. Their fractional moments follow from one quadrature, so the library's transform involves no simulation. #verdicts("theorem2")

#picture("theorem2_convergence")[Theorem 2 at $alpha = #second.alpha$, $beta = #second.beta$, in an $n times n$ square, from #second.replicates replicates.]

The limit is the same when the points are fixed and only the field is redrawn. At $alpha = 2$ it has Karr's variance [3]. The ratio $sum X \/ sqrt(sum X^2)$ converges with no rate to be known (Corollary 1), but its law depends on $alpha$, $beta$, $psi$ and $r$.

== Theorem 3: subsampling

Slide a copy $B$ of the window, scaled by $c$, over the pattern, and let $L$ be the distribution of the root $sqrt(N_B) (hat(mu)_B - hat(mu)) \/ hat(sigma)_B$ over its positions. If $c -> 0$ and $c n -> infinity$, then $L$ converges to the limit law $J$ of the whole sample's root, and its quantiles give an interval of the right level. This is Method 2. Method 1 uses the root $N_B^(1 - 1\/alpha) (hat(mu)_B - hat(mu))$, and needs $alpha$. Both follow Politis, Romano and Wolf [4].

#picture("theorem3_estimates")[$L$ against $J$ on a line, at $alpha = #third.alpha$. With $c$ fixed, $L$ stays random. With blocks that do not grow, it settles on the wrong law.]

#let long = rows("theorem3_coverage")
#let largest = long.filter(row => row.points == long.last().points)
#let reached(block) = span(column(largest.filter(row => row.block == block), "two-sided"), digits: 2)

With $c = n^(-1\/2)$ the mean sup distance between $L$ and $J$ falls from #fixed(third.first, digits: 2) at #long.first().points points to #fixed(third.last, digits: 2) at #long.last().points. Coverage is slower to settle. With blocks of $N^(1\/4)$ points it comes down to #reached("N^(1/4)") at nominal 0.95. The theorem allows blocks of $N^(1\/3)$ and $N^(1\/2)$ points as well, but at the largest size they still cover only #reached("N^(1/3)") and #reached("N^(1/2)"). A block shares its extremes with $hat(mu)$, and that error shrinks only like the power $1 - 1\/alpha$ of the block's share.

#picture("theorem3_coverage")[Coverage of Method 2 as the sample grows, from #third.replicates replicates. Bars are two standard errors.]

= The six tables

The paper's study has about 100 points in a $10 times 10$ square or a $5 times 20$ rectangle, with $beta = 0$. We follow its recipe, with two changes. The series has the weights $Gamma_i^(-1\/alpha)$ (erratum 1). And we compute $L$ exactly, where the paper samples block positions: on a box, a block's content changes only when an edge passes a point. We use #coverage.replicates replicates for each setting.

#picture("coverage_published")[Our coverage (lines, with two standard errors) and the published values (rings).]

#let worst = rows("errata_cells").sorted(key: row => -calc.abs(float(row.z))).first()

In the tables, each cell gives *ours*, then the #text(fill: luma(105))[published value]\; M1 and M2 are the methods. The #rows("coverage_disagreements").len() starred cells differ by more than three combined standard errors. The clearest is at level #worst.level, $alpha = #worst.alpha$, $c = #worst.c$. It is printed as #fixed(worst.published), while an independent run of ours gives #fixed(worst.coverage) and its printed neighbours in $alpha$ average #fixed(worst.neighbours).

#for (k, region) in ("square", "rectangular").enumerate() {
  for (j, level) in (0.9, 0.95, 0.99).enumerate() { coverage-table(3 * k + j + 1, region, level) }
}

= Errata

The numbers are those of the errata notebook; number 9 is the starred cells above. For each of the others, @errata sets the printed and the corrected form against simulation. None overturns a theorem.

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
)
#figure(
  ruled(
    ([], [Correction], [Quantity], [Printed], [Corrected], [Simulated]),
    ledger.map(row => (row.row, corrections.at(row.row), row.quantity, fixed(row.printed), fixed(row.corrected), [#fixed(row.simulated) ± #fixed(row.allowed)])),
    align: (right, left, left, right, right, right), columns: (auto, 1.45fr, 1fr, auto, auto, auto), inset: (x: 4pt, y: 4pt),
  ),
  caption: [The errata. After ± stands the allowance: four standard errors and the bias of a finite window. Where the printed statement is a procedure, its column shows what that procedure gives.],
) <errata>

= The effect of the faithful simulator

The paper cuts a series whose terms are placed by Cauchy densities around the window's centre. Few terms land far out, so at $alpha = #fields.alpha$ the median of $|X|$ is #percent(fields.centre) of its true value at the centre of the rectangle, and #percent(fields.corner) at a corner. With #rows("errata_series").first().terms terms, the corner still has only #percent(rows("errata_series").first().corner).

#picture("fields_simulators", width: 72%)[Where the series loses its scale.]

With the lattice in its place, a cell of the tables moves by #fixed(coverage.mean_change) on average. As $alpha$ nears 2, Method 1 covers less than published, and Method 2 with large blocks covers more. The paper's main finding stands: coverage depends sharply on $c$, and no one $c$ serves.

#picture("coverage_simulators")[The change in coverage. The band is two standard errors, at their largest.]

= Better intervals, and their limits

Our default interval, “auto”, starts from a t interval whose standard error counts all pairs of points through a wide Gaussian kernel, after Conley [5]. The kernel is so wide that only a few degrees of freedom remain. A cluster of extremes then counts as one observation, and the statistic is self-normalised without an estimate of $alpha$. That is enough for symmetric tails. With a one-sided tail, most samples lie below the mean, because they hold none of its rarest values. So the interval is stretched on the heavier side, in proportion to $abs(tan(pi hat(alpha)\/2))$ at a cautious estimate of $alpha$. This part is a heuristic: its few constants were tuned by simulation, on settings that include many of those in @auto, but with other seeds.

#picture("intervals_methods", width: 90%)[Every method on the same patterns, at nominal 0.95. The subsampling methods choose $c$ to match the width of “auto”, or by minimum volatility. “known-alpha” is Method 1 and “self-normalized” is Method 2.]

#let others = rows("intervals_others")
#let summary(name, rows) = (name, str(rows.len()), ..("coverage", "at 0.90", "at 0.99", "tiles", "ordinary t", "width / tiles").map(key => span(column(rows, key), digits: 2)))
#let skewed(points) = group("skewed").filter(row => row.setting.ends-with("N = " + points))
#figure(
  ruled(
    ([Settings], [Count], [Auto], [Auto, 0.90], [Auto, 0.99], [Four tiles], [Ordinary t], [Width / tiles]),
    (
      summary([The paper's], group("symmetric")),
      summary([$beta = 1$, $N = 100$], skewed("100")),
      summary([$beta = 1$, $N = 1000$], skewed("1000")),
      summary([Independent marks], group("independent")),
      summary([Other filters, windows, $d$, $r$], others),
    ),
    align: (left, right, ..(center,) * 6),
  ),
  caption: [The range of coverage over settings, at nominal 0.95 unless stated, from #intervals.replicates replicates each. The last column is the median width of “auto” over that of the t interval on four tiles.],
) <auto>

The interval fails in two ways that no method can repair (@failures). When a one-sided tail has an index near 1, most of the mean lies in values not yet seen. When dependence is as long as the window, the pattern is in effect one observation. The result warns of both, using a generalised Pareto fit to the tail [6] and the variance of the ranks at two scales. But a small sample with no extreme in it looks harmless, and then neither covers nor warns. Under a one-sided tail the misses also fall on one side: with $beta = 1$, the upper 95% bound covers #span(column(group("skewed"), "upper bound"), digits: 2).

#figure(
  ruled(
    ([Setting], [Auto], [Four tiles], [Ordinary t], [Warns], [Covers or warns]),
    rows("intervals_failures").map(row => (row.setting, ..("coverage", "tiles", "ordinary t", "warns", "covers or warns").map(key => fixed(row.at(key), digits: 2)))),
    align: (left, ..(center,) * 5),
  ),
  caption: [Where “auto” falls short of its nominal 0.95.],
) <failures>

#let ordinary = rows("your_data_intervals").last()
For the earthquakes near Fiji in R's `quakes` data, which come from John Woodhouse, the mean energy is #fixed(coverage.fiji_mean, digits: 1) times that of an earthquake of magnitude 4. The ordinary interval is #fixed(ordinary.low, digits: 1) to #fixed(ordinary.high, digits: 1)\; ours is #fixed(coverage.fiji_low, digits: 1) to #fixed(coverage.fiji_high, digits: 1). The epicentres are far from a homogeneous Poisson pattern, and the result says so.

#picture("coverage_fiji")[The Fiji earthquakes, and our interval (the band) under two subsampling intervals.]

#heading(numbering: none)[References]

#set text(size: 9pt)
We worked from [1] alone; the others credit the origin of a method.
#set par(justify: false)
#set enum(numbering: "[1]")
+ T. McElroy and D. N. Politis (2007). Stable marked point processes. _Annals of Statistics_ 35(1), 393–419. doi:10.1214/009053606000001163.
+ G. Samorodnitsky and M. S. Taqqu (1994). _Stable Non-Gaussian Random Processes._ Chapman and Hall.
+ A. F. Karr (1986). Inference for stationary random fields given Poisson samples. _Advances in Applied Probability_ 18, 406–422.
+ D. N. Politis, J. P. Romano and M. Wolf (1999). _Subsampling._ Springer.
+ T. G. Conley (1999). GMM estimation with cross sectional dependence. _Journal of Econometrics_ 92(1), 1–45.
+ J. Zhang and M. A. Stephens (2009). A new and efficient estimation method for the generalized Pareto distribution. _Technometrics_ 51, 316–325.
