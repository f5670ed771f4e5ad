/// The 2-level penalties of least risk F for one law of the observation and one zero-threshold α.
///
/// With f the density of |π + Z| and m = −f′/f (the paper's −H′/H), F is a constant plus E(g − m)², where g is the
/// effective penalty. So the best two levels are the ramp that fits m best.
///
/// A spectrum puts a price on the degrees of freedom d = E η′ as well. F + 2·(w − 1)·d is a constant plus E(g − w·m)²,
/// so the same search serves it, with m scaled by the *weight* w.
module internal Slope.Core.Theory.LeastRisk

open System
open Slope.Core.Numerics

/// The spacing of the scan for the flat region's end, in units of the law's local scale.
[<Literal>]
let private ScanStep = 0.25

/// The optimum can lie at α₁ → ∞. The flat region ends where this share of the selected signals lies beyond it,
/// which keeps α₁ finite and costs less than that share of the risk.
[<Literal>]
let private LeastTail = 1e-7

/// The least h, and the least width of a flat region. At h = 0 the zero-threshold would be α₁.
[<Literal>]
let private LeastMagnitude = 1e-6

/// The relative tolerance of the flat region's width, where the split is fixed.
[<Literal>]
let private WidthTolerance = 1e-11

/// Steps in h from its least, which show the narrow basin that a weak signal has.
let private smallSteps: float[] = [| 0.004; 0.03; 0.125 |]

/// A limiting function, and its response.
[<Struct>]
type Optimum =
    {
        Eta: LimitingFunction
        Response: Response
    }

    member this.Risk: float = this.Response.Risk

let lasso (law: Observation) (threshold: float) : Optimum =
    {
        Eta = LimitingFunction.lasso threshold
        Response = Risk.ofLasso law threshold
    }

/// A share of the coefficients so small that the risk does not notice what is done to them.
let negligibleShare (law: Observation) (threshold: float) : float =
    let signals = law.Epsilon * min 1.0 (Signal.meanSquare law.Signal)
    LeastTail * min signals (Observation.above law threshold)

/// The least h costs its square in risk, so it falls with a faint signal, as far as the searches resolve it.
let private leastMagnitude (law: Observation) : float =
    Math.Clamp(1e-3 * sqrt (law.Epsilon * Signal.meanSquare law.Signal), 1e-3 * LeastMagnitude, LeastMagnitude)

let private flatChange (law: Observation) (eta: LimitingFunction) : Response =
    if eta.High > eta.Low then
        Risk.ofFlat law eta
    else
        { Risk = 0.0; Freedom = 0.0 }

/// F + 2·(w − 1)·d.
let private weighted (weight: float) (response: Response) : float =
    response.Risk + 2.0 * (weight - 1.0) * response.Freedom

/// The best of a family of flat regions, by the cost of its change to the lasso, or the lasso if none of them helps.
let private bestAlong
    (cost: Response -> float)
    (law: Observation)
    (threshold: float)
    (places: float[])
    (along: float -> LimitingFunction)
    : Optimum =
    let best = Minima.over places (along >> flatChange law >> cost)
    let plain = lasso law threshold

    if plain.Risk + best.Value < plain.Risk then
        let eta = along best.At

        {
            Eta = eta
            Response = Risk.add plain.Response (flatChange law eta)
        }
    else
        plain

/// Places for the flat region's end, up to the first with a negligible tail.
let private flatEnds (law: Observation) (threshold: float) : float[] =
    let negligible = negligibleShare law threshold

    // The hazard can fall below α₂ within one step, which would hide a basin just above it.
    let places =
        Observation.grid law ScanStep threshold
        |> Array.append [| threshold + 0.002; threshold + 0.04 |]
        |> Array.sort

    let mutable last = places.Length - 1

    while last > 0 && Observation.above law places[last - 1] <= negligible do
        last <- last - 1

    places[..last]

/// The best of all (α₁, h). Where ∂F/∂α₁ = 0, α₁ is w times the hazard f(c)/P(|π + Z| > c) at the flat region's end
/// c = α₁ + h, so every local optimum lies on one curve along c. Past the last end, h alone goes on growing.
let twoLevels (weight: float) (law: Observation) (threshold: float) : Optimum =
    let ends = flatEnds law threshold
    let last = Array.last ends
    let least = leastMagnitude law

    let along (place: float) =
        let stop = min place last

        let hazard =
            Observation.density law stop / max Double.Epsilon (Observation.above law stop)

        // The least h is added, not used as a floor, which would leave a false minimum just before h starts to grow.
        let magnitude = least + max 0.0 (stop - weight * hazard) + (place - stop)

        {
            High = stop - magnitude
            Low = threshold
            SharedMagnitude = magnitude
        }

    let beyond =
        Array.append smallSteps [| 0.3; 0.75; 2.0 |]
        |> Array.map (fun step -> last + step)

    bestAlong (weighted weight) law threshold (Array.append ends beyond) along

/// The best α₁ at the least h: the best lasso, with all that lies between α₂ and α₁ let in at a vanishing size.
let faint (law: Observation) (threshold: float) : Optimum =
    let least = leastMagnitude law

    bestAlong _.Risk law threshold (flatEnds law threshold) (fun stop ->
        {
            High = stop
            Low = threshold
            SharedMagnitude = least
        })

/// The best (α₁, h) that has a given split, by a load or else by F. Each start of the flat region fixes its width.
let atSplit (split: float) (load: (Response -> float) option) (law: Observation) (threshold: float) : Optimum =
    let cost =
        match load with
        | None -> _.Risk
        | Some loadOf ->
            let plain = Risk.ofLasso law threshold
            let before = loadOf plain
            fun change -> loadOf (Risk.add plain change) - before

    let most = Observation.exceededBy law split - threshold
    let lastLogWidth = ref 0.0

    let along (magnitude: float) =
        let etaOf (logWidth: float) =
            {
                High = threshold + exp logWidth
                Low = threshold
                SharedMagnitude = magnitude
            }

        let surplus (logWidth: float) =
            log (split / LimitingFunction.split law (etaOf logWidth))

        match Roots.ofRising WidthTolerance surplus (log LeastMagnitude, 50.0) lastLogWidth.Value 0.2 with
        | Some logWidth ->
            lastLogWidth.Value <- logWidth
            etaOf logWidth
        | None -> LimitingFunction.lasso threshold

    if most > 2.0 * LeastMagnitude then
        let scan =
            Observation.grid law ScanStep threshold
            |> Array.map (fun start -> start - threshold)

        let inside =
            Array.append smallSteps scan
            |> Array.filter (fun h -> h > LeastMagnitude && h < most)
            |> Array.sort

        bestAlong cost law threshold (Array.concat [ [| leastMagnitude law |]; inside; [| most |] ]) along
    else
        lasso law threshold
