#import "results.typ": *

#let intervals = numbers("intervals")
#let targets = rows("intervals_targets")
#let group(name) = targets.filter(row => row.group == name)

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

The interval fails in two ways (@failures). When a one-sided tail has an index near 1, most of the mean lies in values not yet seen. When dependence is as long as the window, the pattern is in effect one observation. Inside the model, what the first case lacks is $alpha$ (@unknown). Outside any model, no interval for a mean is both valid and informative [7]. The result warns of both, using a generalised Pareto fit to the tail [6] and the variance of the ranks at two scales. But a small sample with no extreme in it looks harmless, and then neither covers nor warns. Under a one-sided tail the misses also fall on one side: with $beta = 1$, the upper 95% bound covers #span(column(group("skewed"), "upper bound"), digits: 2).

#figure(
  ruled(
    ([Setting], [Auto], [Four tiles], [Ordinary t], [Warns], [Covers or warns]),
    rows("intervals_failures").map(row => (row.setting, ..("coverage", "tiles", "ordinary t", "warns", "covers or warns").map(key => fixed(row.at(key), digits: 2)))),
    align: (left, ..(center,) * 5),
  ),
  caption: [Where “auto” falls short of its nominal 0.95.],
) <failures>
