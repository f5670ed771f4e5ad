namespace Slope.Core.Theory

open Slope.Core.Numerics

/// The distribution of |π* + Z|, where π* = Π*/τ is a normalized nonzero coefficient and Z is standard normal. Each
/// kind of prior has its own closed forms.
[<RequireQualifiedAccess; NoComparison>]
type internal Signal =
    /// The magnitudes of π*, in order, each with its probability.
    | Atoms of atoms: (float * float)[]
    /// π* is uniform.
    | Uniform of left: float * right: float
    /// π* + Z is normal, with this mean (not negative) and standard deviation. The variance of π* is kept too, because
    /// computing it as spread² − 1 would lose digits.
    | Normal of mean: float * spread: float * variance: float

[<RequireQualifiedAccess>]
module internal Signal =
    /// Below this width the closed forms of a uniform prior lose digits, while quadrature is exact to rounding.
    [<Literal>]
    let private NarrowUniform = 0.05

    /// At x, the density of −t − Z is e^(−2tx) times that of t + Z, so it is negligible once t·x exceeds this.
    [<Literal>]
    let private ReflectionCutoff = 20.0

    /// An atom this far from x contributes under 1e-32 of its weight at x, so it is skipped.
    [<Literal>]
    let private AtomCutoff = 12.0

    /// Every coefficient has this magnitude.
    let single (magnitude: float) : Signal = Signal.Atoms [| magnitude, 1.0 |]

    /// A coefficient that is zero.
    let noise: Signal = single 0.0

    /// The distribution of |Π*/τ + Z|.
    let ofPrior (tau: float) (prior: Prior) : Signal =
        match prior.Form with
        | PriorForm.Atoms table ->
            table.Condensed tau
            |> Array.map (fun (value, weight) -> value / tau, weight)
            |> Signal.Atoms
        | PriorForm.Uniform(low, high) when (high - low) / tau < NarrowUniform ->
            Quadrature.legendre
            |> Array.map (fun (struct (node, weight)) -> abs (low + node * (high - low)) / tau, weight)
            |> Array.sort
            |> Signal.Atoms
        | PriorForm.Uniform(low, high) -> Signal.Uniform(low / tau, high / tau)
        | PriorForm.Normal(mean, deviation) ->
            Signal.Normal(abs mean / tau, System.Double.Hypot(1.0, deviation / tau), pown (deviation / tau) 2)

    /// E π*².
    let meanSquare (signal: Signal) : float =
        match signal with
        | Signal.Atoms atoms -> atoms |> Array.sumBy (fun (t, weight) -> weight * t * t)
        | Signal.Uniform(left, right) -> (left * left + left * right + right * right) / 3.0
        | Signal.Normal(mean, _, variance) -> mean * mean + variance

    /// The truncated moments of the folded normal |t + Z|.
    let private foldedMoments (t: float) (low: float) (width: float) : TruncatedMoments =
        let direct = TruncatedNormal.moments (low - t) width

        if t = 0.0 then
            Moments.add 1.0 direct direct
        elif t * low > ReflectionCutoff then
            direct
        else
            Moments.add 1.0 (TruncatedNormal.moments (low + t) width) direct

    /// The smallest atom that matters at x. If x is beyond all atoms, the largest ones matter however far away they
    /// are.
    let private smallestRelevant (atoms: (float * float)[]) (x: float) : float =
        min x (fst atoms[atoms.Length - 1]) - AtomCutoff

    /// The truncated moments on low < |π* + Z| < low + width, for low ≥ 0.
    let moments (signal: Signal) (low: float) (width: float) : TruncatedMoments =
        match signal with
        | Signal.Atoms atoms ->
            let least = smallestRelevant atoms low
            let mutable total = Moments.empty

            for t, weight in atoms do
                if t > low + width + AtomCutoff then
                    total <- Moments.add weight { Moments.empty with Above = 1.0 } total
                elif t >= least then
                    total <- Moments.add weight (foldedMoments t low width) total

            total
        | Signal.Uniform(left, right) ->
            let height = 1.0 / (right - left)

            Moments.empty
            |> Moments.add height (UniformMoments.integral left right low width)
            |> Moments.add height (UniformMoments.integral -right -left low width)
        | Signal.Normal(mean, spread, _) ->
            foldedMoments (mean / spread) (low / spread) (width / spread)
            |> Moments.scale spread

    /// f(x − t) + f(x + t), which turns the density or the tail of Z into that of |t + Z|.
    let inline private folded ([<InlineIfLambda>] f: float -> float) (t: float) (x: float) : float =
        if t = 0.0 then 2.0 * f x
        elif t * x > ReflectionCutoff then f (x - t)
        else f (x - t) + f (x + t)

    /// The mean of f(x − t) + f(x + t) over the atoms t. An atom far above x contributes the limit `far`.
    let inline private overAtoms
        ([<InlineIfLambda>] f: float -> float)
        (far: float)
        (atoms: (float * float)[])
        (x: float)
        : float =
        let least = smallestRelevant atoms x
        let mutable total = 0.0

        for t, weight in atoms do
            if t > x + AtomCutoff then
                total <- total + weight * far
            elif t >= least then
                total <- total + weight * folded f t x

        total

    /// P(|π* + Z| > x), for x ≥ 0.
    let above (signal: Signal) (x: float) : float =
        match signal with
        | Signal.Atoms atoms -> overAtoms StandardNormal.tail 1.0 atoms x
        | Signal.Uniform _ -> (moments signal x infinity).Mass
        | Signal.Normal(mean, spread, _) -> folded StandardNormal.tail (mean / spread) (x / spread)

    /// The density of |π* + Z| at x ≥ 0.
    let density (signal: Signal) (x: float) : float =
        match signal with
        | Signal.Atoms atoms -> overAtoms StandardNormal.density 0.0 atoms x
        | Signal.Uniform(left, right) ->
            (TruncatedNormal.probability (x - right) (x - left)
             + TruncatedNormal.probability (x + left) (x + right))
            / (right - left)
        | Signal.Normal(mean, spread, _) -> folded StandardNormal.density (mean / spread) (x / spread) / spread

    /// The points near which the density changes, each with the scale of that change. A grid must be fine around them.
    let changePoints (signal: Signal) : (float * float)[] =
        match signal with
        | Signal.Atoms atoms -> atoms |> Array.map (fun (t, _) -> t, 1.0)
        | Signal.Uniform(left, right) -> [| abs left, 1.0; abs right, 1.0 |]
        | Signal.Normal(mean, spread, _) -> [| mean, spread |]
