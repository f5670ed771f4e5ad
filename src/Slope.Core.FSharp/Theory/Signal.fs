namespace Slope.Core.Theory

open Slope.Core.Numerics

/// The law of |π* + Z|: a normalized nonzero coefficient, seen through unit noise. Each kind has closed forms.
[<RequireQualifiedAccess; NoComparison>]
type internal Signal =
    /// The magnitudes of π*, in order, each with its probability.
    | Atoms of atoms: (float * float)[]
    /// π* is uniform.
    | Uniform of left: float * right: float
    /// π* + Z is normal, with this mean (not negative) and spread. The variance of π* alone, spread² − 1, would cancel.
    | Normal of mean: float * spread: float * variance: float

[<RequireQualifiedAccess>]
module internal Signal =
    /// The closed forms of a uniform prior cancel below this width, where quadrature is exact to rounding.
    [<Literal>]
    let private NarrowUniform = 0.05

    /// The density of −t − Z at x is e^(−2tx) times that of t + Z, so it is lost in rounding beyond this t·x.
    [<Literal>]
    let private MirrorReach = 20.0

    /// An atom this far from a place adds under 1e-32 of its weight there, so a wide sample skips it.
    [<Literal>]
    let private AtomReach = 12.0

    let single (magnitude: float) : Signal = Signal.Atoms [| magnitude, 1.0 |]

    /// A coefficient that is zero.
    let noise: Signal = single 0.0

    /// The signal of Π*/τ.
    let ofPrior (tau: float) (prior: Prior) : Signal =
        match prior.Form with
        | PriorForm.Atoms table ->
            table.Blurred tau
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

    let private foldedBand (t: float) (low: float) (width: float) : Band =
        let direct = TruncatedNormal.band (low - t) width

        if t = 0.0 then
            Band.add 1.0 direct direct
        elif t * low > MirrorReach then
            direct
        else
            Band.add 1.0 (TruncatedNormal.band (low + t) width) direct

    /// The least atom that counts at x. Beyond the last atom, the nearest ones always count.
    let private nearestFrom (atoms: (float * float)[]) (x: float) : float =
        min x (fst atoms[atoms.Length - 1]) - AtomReach

    /// The truncated moments on low < |π* + Z| < low + width, for low ≥ 0.
    let band (signal: Signal) (low: float) (width: float) : Band =
        match signal with
        | Signal.Atoms atoms ->
            let least = nearestFrom atoms low
            let mutable total = Band.empty

            for t, weight in atoms do
                if t > low + width + AtomReach then
                    total <- Band.add weight { Band.empty with Above = 1.0 } total
                elif t >= least then
                    total <- Band.add weight (foldedBand t low width) total

            total
        | Signal.Uniform(left, right) ->
            let height = 1.0 / (right - left)

            Band.empty
            |> Band.add height (SweptBand.between left right low width)
            |> Band.add height (SweptBand.between -right -left low width)
        | Signal.Normal(mean, spread, _) ->
            foldedBand (mean / spread) (low / spread) (width / spread)
            |> Band.stretch spread

    let inline private folded ([<InlineIfLambda>] f: float -> float) (t: float) (x: float) : float =
        if t = 0.0 then 2.0 * f x
        elif t * x > MirrorReach then f (x - t)
        else f (x - t) + f (x + t)

    /// The mean of f(x − t) + f(x + t) over the atoms, where f is `far` for the atoms far above x.
    let inline private overAtoms
        ([<InlineIfLambda>] f: float -> float)
        (far: float)
        (atoms: (float * float)[])
        (x: float)
        : float =
        let least = nearestFrom atoms x
        let mutable total = 0.0

        for t, weight in atoms do
            if t > x + AtomReach then
                total <- total + weight * far
            elif t >= least then
                total <- total + weight * folded f t x

        total

    /// P(|π* + Z| > x), for x ≥ 0.
    let above (signal: Signal) (x: float) : float =
        match signal with
        | Signal.Atoms atoms -> overAtoms StandardNormal.tail 1.0 atoms x
        | Signal.Uniform _ -> (band signal x infinity).Mass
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

    /// The places around which the density changes, each with the scale on which it does.
    let landmarks (signal: Signal) : (float * float)[] =
        match signal with
        | Signal.Atoms atoms -> atoms |> Array.map (fun (t, _) -> t, 1.0)
        | Signal.Uniform(left, right) -> [| abs left, 1.0; abs right, 1.0 |]
        | Signal.Normal(mean, spread, _) -> [| mean, spread |]
