/// The procedure of Benjamini and Hochberg, with weights of mean 1 (Genovese, Roeder and Wasserman, 2006). No weight
/// comes from its own cluster's score.
module internal Slope.Core.Discovery.WeightedBh

open Slope.Core.Numerics

/// The share of the weight that is spread evenly, which bounds what a misleading weight can cost.
[<Literal>]
let private EvenShare = 0.5

/// A p-value below this is clear enough to tell which way effects tend to go.
[<Literal>]
let private Clear = 1e-3

/// The prior count of clear effects in each direction, which keeps a few effects from moving the weights far.
[<Literal>]
let private PriorEffects = 3.0

/// A cluster is likelier to matter if it has more members, and if it is correlated with what the other columns predict.
/// The weight is in proportion to size·(1 + z²), where z is that covariance in standard errors.
let private byPrior (sizes: int[]) (covariances: float[]) : float[] =
    let raw = Array.map2 (fun size z -> float size * (1.0 + z * z)) sizes covariances
    let mean = Array.average raw
    raw |> Array.map (fun weight -> EvenShare + (1.0 - EvenShare) * weight / mean)

/// Where the other clear effects mostly go one way, that tail of each test gets more of its level. The weight is twice
/// the share of them that have the test's own sign, with the prior counts.
let private byDirection (tests: TestResult[]) : float[] =
    let isClear (test: TestResult) : bool = test.PValue < Clear
    let clear = Array.filter isClear tests
    let net = clear |> Array.sumBy _.Direction

    tests
    |> Array.map (fun test ->
        let own = if isClear test then 1 else 0

        1.0
        + float (net * test.Direction - own)
          / (float (clear.Length - own) + 2.0 * PriorEffects))

/// Storey's estimate of the weight on clusters that do not matter, as a share of m (Ramdas and others, 2019). Half of
/// their p-values lie above 1/2, and few of the others do.
let private nullShare (weights: float[]) (tests: TestResult[]) : float =
    let above =
        Array.fold2 (fun sum weight test -> if test.PValue > 0.5 then sum + weight else sum) 0.0 weights tests

    min 1.0 (2.0 * (Array.max weights + above) / float tests.Length)

let weights (sizes: int[]) (covariances: float[]) (tests: TestResult[]) : float[] =
    let prior = Vectors.times (byPrior sizes covariances) (byDirection tests)
    let share = nullShare prior tests
    prior |> Array.map (fun weight -> weight / share)

/// The p-value over its weight. A p-value above q is never a discovery, however much weight it has.
let weighted (q: float) (pValue: float) (weight: float) : float =
    if pValue > q then
        max pValue (min 1.0 (pValue / weight))
    else
        min 1.0 (pValue / weight)

/// q·k/m, for the largest k such that k of the m weighted p-values are at most that. With none, it is q/m.
let threshold (q: float) (values: float[]) : float =
    let level (count: int) : float = q * float count / float values.Length

    Array.sort values
    |> Array.indexed
    |> Array.tryFindBack (fun (index, value) -> value <= level (index + 1))
    |> Option.fold (fun _ (index, _) -> level (index + 1)) (level 1)
