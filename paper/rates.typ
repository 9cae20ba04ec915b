#import "results.typ": *

#let rates = numbers("rates")
#let shift = rows("rates_shift")
#let at(alpha, points) = shift.find(row => row.alpha == alpha and row.points == points)
#let covers(row, key: "two-sided") = fixed(row.at(key), digits: 2)
#let (light, middle, heavy) = shift.map(row => row.alpha).dedup()
#let (fewest, .., many, most) = shift.map(row => row.points).dedup()
#let offset = rows("rates_skew").filter(row => row.alpha == heavy).last()

= How far away is the limit? <rates>

The paper gives no rates. Four things keep a finite window from its limit. For each we derive the leading term, with no fitted constant, and test it against simulation and against a rival formula. These are not proofs. Here $alpha > 1$, $r = 1$, and $G$ is standard normal.

*The edge.* A lump of noise near the edge is shared between the window and its outside. In a cube of side $n$, that multiplies the $alpha$th power of the sum's scale by $(1 - 2 e_alpha \/ n)^d$, where $e_alpha = integral_0^infinity (1 - P(G <= u)^alpha - P(G > u)^alpha) dif u$. At $alpha = #rates.edge_alpha$ the paper's square loses #percent(rates.square_loss).

*The skew offset.* A skewed field lies on one side of its mean nearly everywhere, and that level is squared too. Where the exponent of the limit's Laplace transform is 1, that of the sum of squares is larger by
$ D = beta^2 / (2 n^d) tan^2((pi alpha) / 2) ((EE abs(G)^(1 + alpha)) / (EE abs(G)^alpha))^2 (integral psi)^2 / (integral psi^2). $
On a line of length #offset.n, at $alpha = #offset.alpha$ and $beta = 1$, this is #fixed(offset.formula, digits: 2), and simulation gives #fixed(offset.at("about 0"), digits: 2). For squares about the sample's mean it gives #fixed(offset.at("about the mean"), digits: 2), so $hat(sigma)$ and Theorem 3 are spared.

*Infinite ends.* With $b$ points to a block on average, a share $b e^(-b)$ of the blocks have one point, and an infinite root. At $beta = 0$, a 95% interval in a large window is finite only if $b > #fixed(rates.least_block, digits: 1)$.

*The centring shift.* This is by far the slowest. When $hat(mu)$ is too high the sample's root is positive, and centring on $hat(mu)$ moves every block's root down, away from it. Give the window and a block independent limits $(S, U)$ and $(S', U')$, and let $q_p (s)$ be the $p$ quantile of $(S' - s) \/ sqrt(U')$. The two-sided interval then covers with the probability
$ P(q_0.025 (epsilon S) <= S \/ sqrt(U) <= q_0.975 (epsilon S)), quad epsilon = (b \/ N)^(1 - 1\/alpha), $
and its shortfall is of the order of $epsilon$. @convergence shows Theorem 3 (iii) converging. At $alpha = #light$, real fields go from #covers(at(light, fewest)) at #fewest points to #covers(at(light, many)) at #thousands(many). At $alpha = #middle$ they cover #covers(at(middle, many)) there, where the formula gives #covers(at(middle, many), key: "formula")\; the same blocks centred on the true mean cover #covers(at(middle, many), key: "centred on μ"). Comparing absolute roots needs no true mean, and gives #covers(at(middle, many), key: "absolute root"), but it is no cure under skew. @needed turns the four formulas into sizes.

#picture("rates_convergence")[Coverage on a line, with blocks of $10 N^(1\/4)$ points. Bars are two standard errors, from #thousands(at(light, fewest).windows) windows at the smallest size and #at(light, most).windows at the largest.] <convergence>

#let needed = rows("rates_needed")
#let betas = needed.map(row => row.beta).dedup()
#let whole(value) = thousands(int(calc.round(float(value))))
#let columns = (("edge", whole), ("skew offset", whole), ("least block", fixed.with(digits: 1)), ("points for 0.94", magnitude))
#figure(
  ruled(
    ([α \\ β], ..columns.map(_ => betas.map(beta => [#beta])).flatten()),
    needed.chunks(betas.len()).map(line => (line.first().alpha, ..columns.map(((key, format)) => line.map(row => format(row.at(key)))))),
    above: ([], ..([Edge], [Skew offset], [Least block], [Points to cover 0.94]).map(name => table.cell(colspan: betas.len(), align: center, strong(name)))),
    columns: (auto, ..(1fr,) * 9, ..(1.3fr,) * 3), align: center, inset: (x: 5pt, y: 2.4pt),
  ),
  caption: [The points needed on a line, for each α (rows) and β (columns). The edge and the skew offset then each change the limit's exponent by 1%. The least block gives finite ends. The last sizes are for nominal 0.95 and blocks of #rates.table_block points, and are orders of magnitude.],
  placement: auto,
) <needed>
