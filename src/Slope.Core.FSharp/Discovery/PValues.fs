/// Two-sided tail probabilities of a weighted sum of the rows' noise.
module internal Slope.Core.Discovery.PValues

open System
open MathNet.Numerics
open Slope.Core.Numerics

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

/// P(Σ uᵢ(Yᵢ − μᵢ) ≥ x) for classes Yᵢ with these log-odds, by the saddlepoint formula of Barndorff-Nielsen. Near the
/// largest possible sum the formula fails, and Chernoff's bound takes over.
let private upperBernoulli (logOdds: float[]) (contrast: float[]) (deviation: float) (x: float) : float =
    let means = Array.map SpecialFunctions.Logistic logOdds

    let centre = Vectors.dot contrast means

    // The means after exponential tilting by t.
    let tilted (t: float) : float[] =
        Array.map2 (fun eta u -> SpecialFunctions.Logistic(eta + t * u)) logOdds contrast

    let slope (scaled: float) : float =
        Vectors.dot contrast (tilted (scaled / deviation)) - centre - x

    // The saddlepoint t solves K′(t) = x, for the cumulant generating function K. It is sought in units of 1/deviation.
    let most = 1e3

    let t =
        (Roots.ofIncreasing 1e-6 slope (struct (0.0, most)) (x / deviation) 0.5
         |> Option.defaultValue most)
        / deviation

    let cumulant =
        Array.fold2
            (fun sum eta u -> sum + Submodel.softPlus (eta + t * u) - Submodel.softPlus eta)
            0.0
            logOdds
            contrast

    let w = sqrt (2.0 * max 0.0 (t * (x + centre) - cumulant))

    let curvature =
        Array.fold2 (fun sum u mean -> sum + u * u * mean * (1.0 - mean)) 0.0 contrast (tilted t)

    let bound = exp (-0.5 * w * w)

    if w > 0.0 && curvature > 0.0 then
        min bound (StandardNormal.tail (w + log (t * sqrt curvature / w) / w))
    else
        bound

/// P(|Σ uᵢ(Yᵢ − μᵢ)| ≥ x) for two classes.
let bernoulli (logOdds: float[]) (contrast: float[]) (x: float) : float =
    let deviation =
        sqrt (Array.fold2 (fun sum eta u -> sum + u * u * Submodel.binomialVariance eta) 0.0 logOdds contrast)

    if not (deviation > 0.0) then
        1.0
    elif abs x < NearCentre * deviation then
        normal (x / deviation)
    else
        upperBernoulli logOdds contrast deviation (abs x)
        + upperBernoulli logOdds (Array.map (~-) contrast) deviation (abs x)
        |> min 1.0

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
