/// The SLOPE penalty of least risk F over all shapes, for a given distribution of |π + Z| and zero-threshold α.
///
/// The paper solves a quadratic program for the effective penalty g. Its solution is the isotonic regression of −H′/H
/// with weights H, bounded below by α, where H is the density of |π + Z|. As that is a projection, it lowers the
/// lasso's risk by E(g − α)². With a weight w on −H′/H, as in LeastRisk, it lowers d by E[(g − α)·g]/w.
module internal Slope.Core.Theory.GeneralBound

open Slope.Core.Numerics

/// The width of the cells, relative to the scale on which the density changes.
[<Literal>]
let private CellStep = 0.05

/// Below this risk, the grid's error on the zero coefficients (about 1e-7) is measured and taken away.
[<Literal>]
let private SmallRisk = 1e-2

let private onGrid (weight: float) (edges: float[]) (law: Observation) : EffectivePenalty * Expectations =
    let threshold = edges[0]
    let densities = edges |> Array.map (Observation.density law)
    let width (cell: int) = edges[cell + 1] - edges[cell]
    let middle (cell: int) = 0.5 * (edges[cell] + edges[cell + 1])

    let simpson (cell: int) =
        width cell / 6.0
        * (densities[cell]
           + 4.0 * Observation.density law (middle cell)
           + densities[cell + 1])

    let allMasses = Array.init (edges.Length - 1) simpson

    let cells =
        Array.init allMasses.Length id
        |> Array.filter (fun cell -> allMasses[cell] > QuantileGrid.Negligible)

    let masses = cells |> Array.map (fun cell -> allMasses[cell])
    let knots = Array.append [| threshold |] (Array.map middle cells)

    let levels =
        cells
        |> Array.map (fun cell -> (densities[cell] - densities[cell + 1]) / allMasses[cell])
        |> Isotonic.increasing masses
        |> Array.map (fun level -> max threshold (weight * level))
        |> Array.append [| threshold |]

    let mutable meanSquareRise = 0.0
    let mutable meanRise = 0.0

    for k in 1 .. cells.Length do
        // Where g is not pooled, it varies within a cell. That adds a variance of (its change across the cell)²/12.
        let next = min (k + 1) cells.Length

        let change =
            width cells[k - 1] * (levels[next] - levels[k - 1])
            / (knots[next] - knots[k - 1])

        meanRise <- meanRise + masses[k - 1] * (levels[k] - threshold)

        meanSquareRise <-
            meanSquareRise
            + masses[k - 1]
              * ((levels[k] - threshold) * (levels[k] - threshold) + change * change / 12.0)

    let lasso = Risk.ofLasso law threshold
    let divergenceDrop = (meanSquareRise + threshold * meanRise) / weight

    { Knots = knots; Levels = levels },
    {
        Risk = lasso.Risk - meanSquareRise + 2.0 * (weight - 1.0) * divergenceDrop
        Divergence = max 0.0 (lasso.Divergence - divergenceDrop)
    }

/// The best effective penalty for a positive weight w, with its F and d.
let optimum (weight: float) (law: Observation) (threshold: float) : EffectivePenalty * Expectations =
    let edges = Observation.grid law CellStep threshold

    match onGrid weight edges law with
    | penalty, found when found.Risk < SmallRisk ->
        // On pure noise the true least risk is 0.
        let error =
            (1.0 - law.Epsilon * min 1.0 (Signal.meanSquare law.Signal))
            * (snd (onGrid 1.0 edges Observation.noise)).Risk

        penalty,
        { found with
            Risk = max 0.0 (found.Risk - error)
        }
    | found -> found
