/// The 2-level penalty of least risk F, for a given distribution of |π + Z| and zero-threshold α₂.
///
/// Let f be the density of |π + Z|, m = −f′/f its score (the paper's −H′/H), and g the effective penalty. Then F is a
/// constant plus E(g − m)². For two levels g is constant, then linear and then constant, so the task is to fit such a
/// ramp to m by least squares.
///
/// With a spectrum, the objective is F + 2·(w − 1)·d for some weight w, as LeastExcess explains. That is a constant
/// plus E(g − w·m)², so the same search applies with m scaled by w. Independent columns have w = 1.
module internal Slope.Core.Theory.LeastRisk

open System
open Slope.Core.Numerics

/// The spacing of the grid for the flat region's end, relative to the scale on which the density changes.
[<Literal>]
let private ScanStep = 0.25

/// The optimum can lie at α₁ → ∞. To keep α₁ finite, at least this fraction of the selected signals stays beyond the
/// flat region. That raises the risk by less than the same fraction.
[<Literal>]
let private MinTail = 1e-7

/// The least h, and the least width of a flat region. At h = 0 the zero-threshold would be α₁.
[<Literal>]
let private MinMagnitude = 1e-6

/// The relative tolerance of the flat region's width, where the split is fixed.
[<Literal>]
let private WidthTolerance = 1e-11

/// Extra grid points at small h, because for a weak signal the risk has a narrow minimum there.
let private smallSteps: float[] = [| 0.004; 0.03; 0.125 |]

/// A limiting function, with its F and d.
[<Struct>]
type Optimum =
    {
        Eta: LimitingFunction
        Expectations: Expectations
    }

    member this.Risk: float = this.Expectations.Risk

let lasso (law: Observation) (threshold: float) : Optimum =
    {
        Eta = LimitingFunction.lasso threshold
        Expectations = Risk.ofLasso law threshold
    }

/// A fraction of the coefficients that is too small to affect the risk.
let negligibleShare (law: Observation) (threshold: float) : float =
    let signals = law.Epsilon * min 1.0 (Signal.meanSquare law.Signal)
    MinTail * min signals (Observation.above law threshold)

/// The smallest h that is tried. It adds about h² to the risk, so it is scaled down for a weak signal, as far as the
/// searches can resolve it.
let private leastMagnitude (law: Observation) : float =
    Math.Clamp(1e-3 * sqrt (law.Epsilon * Signal.meanSquare law.Signal), 1e-3 * MinMagnitude, MinMagnitude)

/// The change in F and d that η's flat region makes to the lasso at α₂.
let private flatChange (law: Observation) (eta: LimitingFunction) : Expectations =
    if eta.High > eta.Low then
        Risk.ofFlat law eta
    else
        { Risk = 0.0; Divergence = 0.0 }

/// F + 2·(w − 1)·d.
let private weighted (weight: float) (expectations: Expectations) : float =
    expectations.Risk + 2.0 * (weight - 1.0) * expectations.Divergence

/// Minimizes along a curve of limiting functions, where `cost` scores the change from the lasso. The result is the
/// lasso itself if no point of the curve is better.
let private bestAlong
    (cost: Expectations -> float)
    (law: Observation)
    (threshold: float)
    (grid: float[])
    (along: float -> LimitingFunction)
    : Optimum =
    let best = Minima.over grid (along >> flatChange law >> cost)
    let plain = lasso law threshold

    if plain.Risk + best.Value < plain.Risk then
        let eta = along best.At

        {
            Eta = eta
            Expectations = Risk.add plain.Expectations (flatChange law eta)
        }
    else
        plain

/// A grid for the flat region's upper end, up to the first point with a negligible tail.
let private flatEnds (law: Observation) (threshold: float) : float[] =
    let negligible = negligibleShare law threshold

    // The hazard can fall below α₂ within one grid step, which would hide a minimum just above α₂.
    let grid =
        Observation.grid law ScanStep threshold
        |> Array.append [| threshold + 0.002; threshold + 0.04 |]
        |> Array.sort

    let mutable last = grid.Length - 1

    while last > 0 && Observation.above law grid[last - 1] <= negligible do
        last <- last - 1

    grid[..last]

/// The best (α₁, h). Setting the derivative in α₁ to zero gives α₁ = w·f(c)/P(|π + Z| > c), which is w times the hazard
/// at the flat region's end c = α₁ + h. So all local optima lie on one curve, and the search is over c alone. Beyond
/// the last grid point, c stays fixed and only h grows.
let twoLevels (weight: float) (law: Observation) (threshold: float) : Optimum =
    let ends = flatEnds law threshold
    let last = Array.last ends
    let least = leastMagnitude law

    let along (point: float) =
        let stop = min point last

        let hazard =
            Observation.density law stop / max Double.Epsilon (Observation.above law stop)

        // The smallest h is added. Used as a lower bound, it would make a false minimum just before h starts to grow.
        let magnitude = least + max 0.0 (stop - weight * hazard) + (point - stop)

        LimitingFunction.ofLevels (stop - magnitude) threshold magnitude

    let beyond =
        Array.append smallSteps [| 0.3; 0.75; 2.0 |]
        |> Array.map (fun step -> last + step)

    bestAlong (weighted weight) law threshold (Array.append ends beyond) along

/// The best α₁ as h → 0. This has the risk of a lasso at α₁, but also selects everything between α₂ and α₁, with a
/// vanishing coefficient.
let vanishingMagnitude (law: Observation) (threshold: float) : Optimum =
    let least = leastMagnitude law

    bestAlong _.Risk law threshold (flatEnds law threshold) (fun stop -> LimitingFunction.ofLevels stop threshold least)

/// The best (α₁, h) with a given split, by an objective or else by F. The search is over h, as h and the split
/// determine α₁.
let atSplit (split: float) (objective: (Expectations -> float) option) (law: Observation) (threshold: float) : Optimum =
    let cost =
        match objective with
        | None -> _.Risk
        | Some objectiveOf ->
            let plain = Risk.ofLasso law threshold
            let before = objectiveOf plain
            fun change -> objectiveOf (Risk.add plain change) - before

    let most = Observation.exceededBy law split - threshold
    let lastLogWidth = ref 0.0

    let along (magnitude: float) =
        let etaOf (logWidth: float) =
            LimitingFunction.ofLevels (threshold + exp logWidth) threshold magnitude

        let surplus (logWidth: float) =
            log (split / LimitingFunction.split law (etaOf logWidth))

        match Roots.ofIncreasing WidthTolerance surplus (log MinMagnitude, 50.0) lastLogWidth.Value 0.2 with
        | Some logWidth ->
            lastLogWidth.Value <- logWidth
            etaOf logWidth
        | None -> LimitingFunction.lasso threshold

    if most > 2.0 * MinMagnitude then
        let scan =
            Observation.grid law ScanStep threshold
            |> Array.map (fun start -> start - threshold)

        let inside =
            Array.append smallSteps scan
            |> Array.filter (fun h -> h > MinMagnitude && h < most)
            |> Array.sort

        bestAlong cost law threshold (Array.concat [ [| leastMagnitude law |]; inside; [| most |] ]) along
    else
        lasso law threshold
