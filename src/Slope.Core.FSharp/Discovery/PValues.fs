/// Two-sided tail probabilities of a weighted sum of the rows' noise.
module internal Slope.Core.Discovery.PValues

open System
open MathNet.Numerics
open Slope.Core.Numerics
open Slope.Core.Families

/// `mixture` takes this many of the largest terms one by one. It replaces the others by equal terms whose shares of the
/// variance have the same sum and the same sum of squares.
[<Literal>]
let private SingleRows = 12

/// The spacing of the grid over the logarithm of a row's variance, in standard deviations of that logarithm.
[<Literal>]
let private MixtureStep = 0.5

/// Below this many standard deviations the normal tail is close, and the saddlepoint formula loses its digits.
[<Literal>]
let private NearCentre = 1.0

/// The largest saddlepoint, times the sum's standard deviation.
[<Literal>]
let private MostTilt = 1e3

/// A count's tilt stays below this, and within this share of the way to its pole, so that its cumulants are finite.
[<Literal>]
let private MostCountTilt = 100.0

[<Literal>]
let private NearPole = 0.999999

/// P(|Z| > z).
let normal (z: float) : float = 2.0 * StandardNormal.tail (abs z)

/// P(|T| > t), for Student's T.
let student (df: float) (t: float) : float =
    SpecialFunctions.BetaRegularized(0.5 * df, 0.5, df / (df + t * t))

/// Student's T is √V·Z, with V = ν/χ²(ν). This is a grid of values of V up to `most`, each with its probability.
let variances (df: float) (most: float) : (float * float)[] =
    let half = 0.5 * df
    let step = MixtureStep * min 1.0 (1.0 / sqrt half)
    let logScale = half * log half - SpecialFunctions.GammaLn half

    [| -8.0 * step .. step .. max (8.0 * step) (log most) |]
    |> Array.map (fun logVariance -> exp logVariance, step * exp (logScale - half * (logVariance + exp -logVariance)))

/// P(|Σ uᵢeᵢ| > x), where Σ uᵢ² = 1 and the eᵢ have variance 1 and are normal given their own variances. A heavy-tailed
/// sum is large because one of its terms is. So this is the normal tail plus, for each row, the amount by which that
/// tail grows when this row alone has a random variance. `shares` holds the uᵢ².
let mixture (variances: (float * float)[]) (shares: float[]) (x: float) : float =
    let plain = normal x

    let excess (share: float) : float =
        variances
        |> Array.sumBy (fun (variance, mass) -> mass * (normal (x / sqrt (1.0 - share + share * variance)) - plain))

    let sorted = Array.sortDescending shares
    let single, rest = Array.splitAt (min SingleRows sorted.Length) sorted
    let total, squares = Array.sum rest, Vectors.dot rest rest

    let others =
        if squares > 0.0 then
            total * total / squares * excess (squares / total)
        else
            0.0

    Math.Clamp(plain + Array.sumBy excess single + others, plain, 1.0)

/// The cumulant generating function K of one row's response at a tilt s, with K′ and K″: the mean and the variance of
/// the response after exponential tilting.
type private Cumulants = int -> float -> struct (float * float * float)

/// P(Σ uᵢ(Yᵢ − μᵢ) ≥ x), by the saddlepoint formula of Barndorff-Nielsen. Near the largest possible sum the formula fails,
/// and Chernoff's bound takes over. Row i's tilt must stay below `limit i`.
let private upperTail (cumulants: Cumulants) (limit: int -> float) (contrast: float[]) (x: float) : float =
    let ofSum (t: float) : float * float * float =
        let mutable value, slope, curvature = 0.0, 0.0, 0.0

        for row in 0 .. contrast.Length - 1 do
            let u = contrast[row]
            let struct (own, mean, variance) = cumulants row (t * u)
            value <- value + own
            slope <- slope + u * mean
            curvature <- curvature + u * u * variance

        value, slope, curvature

    let _, centre, variance = ofSum 0.0
    let deviation = sqrt variance

    // The saddlepoint t solves K′(t) = x + centre. It is sought in units of 1/deviation.
    let excess (scaled: float) : float =
        let _, slope, _ = ofSum (scaled / deviation)
        slope - centre - x

    let most =
        contrast
        |> Array.mapi (fun row u -> if u > 0.0 then deviation * limit row / u else infinity)
        |> Array.fold min MostTilt

    if not (deviation > 0.0) then
        0.5
    elif x < NearCentre * deviation then
        StandardNormal.tail (x / deviation)
    else
        let t =
            (Roots.ofIncreasing 1e-6 excess (struct (0.0, most)) (x / deviation) 0.5
             |> Option.defaultValue most)
            / deviation

        let value, _, curvature = ofSum t
        let w = sqrt (2.0 * max 0.0 (t * (x + centre) - value))
        let bound = exp (-0.5 * w * w)

        if w > 0.0 && curvature > 0.0 then
            min bound (StandardNormal.tail (w + log (t * sqrt curvature / w) / w))
        else
            bound

let private bothTails (cumulants: Cumulants) (limit: int -> float) (contrast: float[]) (x: float) : float =
    upperTail cumulants limit contrast (abs x)
    + upperTail cumulants limit (Array.map (~-) contrast) (abs x)
    |> min 1.0

/// log(1 + e^η), without overflow.
let private softPlus (eta: float) : float =
    max eta 0.0 + Likelihood.logOnePlus (exp -(abs eta))

/// P(|Σ uᵢ(Yᵢ − μᵢ)| ≥ x) for two classes with these log-odds.
let bernoulli (logOdds: float[]) (contrast: float[]) (x: float) : float =
    let untilted = Array.map softPlus logOdds

    let cumulants (row: int) (tilt: float) : struct (float * float * float) =
        let eta = logOdds[row] + tilt
        let mean = SpecialFunctions.Logistic eta
        struct (softPlus eta - untilted[row], mean, mean * SpecialFunctions.Logistic -eta)

    bothTails cumulants (fun _ -> infinity) contrast x

/// The same for counts with the variances μ + αμ², where K(s) = −log(1 − αμ(eˢ − 1))/α. At α = 0 they are Poisson's.
let counts (overdispersion: float) (means: float[]) (contrast: float[]) (x: float) : float =
    let cumulants (row: int) (tilt: float) : struct (float * float * float) =
        let poisson = means[row] * (exp tilt - 1.0)
        let mean = means[row] * exp tilt / (1.0 - overdispersion * poisson)

        let value =
            if overdispersion = 0.0 then
                poisson
            else
                -Likelihood.logOnePlus(-overdispersion * poisson) / overdispersion

        struct (value, mean, mean + overdispersion * mean * mean)

    // K has a pole where αμ(eˢ − 1) = 1.
    let limit (row: int) : float =
        min MostCountTilt (log (1.0 + NearPole / (overdispersion * means[row])))

    bothTails cumulants limit contrast x

/// P(Z₂ > z ≥ Z₁)/P(Z₂ > z) at a correlation ρ ≥ 0, which is 2T(z, a)/Φ(−z) with Owen's T and a² = (1 − ρ)/(1 + ρ).
let private addedShare (z: float) (correlation: float) : float =
    let panels = 4

    let width =
        min (6.0 / z) (sqrt (max 0.0 (1.0 - correlation) / (1.0 + correlation)))
        / float panels

    let mutable integral = 0.0

    for panel in 0 .. panels - 1 do
        for struct (node, weight) in Quadrature.legendre do
            let x = (float panel + node) * width
            integral <- integral + weight * width * exp (-0.5 * z * z * x * x) / (1.0 + x * x)

    integral * exp (-0.5 * z * z) / (Math.PI * StandardNormal.tail z)

/// The effective number of tests: the factor that corrects the least p-value of some correlated normal statistics. It
/// is the bound of Hunter (1976) and Worsley (1982), along the spanning tree of the largest correlations, which Prim's
/// algorithm grows.
let multiplicity (correlations: float[][]) (pValue: float) : float =
    let z =
        Math.Clamp(StandardNormal.tailQuantile (0.5 * max pValue 1e-200), 1e-3, 30.0)

    let nearest = Array.map abs correlations[0]
    let outside = ResizeArray(seq { 1 .. correlations.Length - 1 })
    let mutable total = 1.0

    while outside.Count > 0 do
        let next = Seq.maxBy (Array.get nearest) outside
        outside.Remove next |> ignore
        total <- total + addedShare z nearest[next]

        for other in outside do
            nearest[other] <- max nearest[other] (abs (correlations[next][other]))

    total
