namespace Slope.Core.Simulation

open System
open System.Collections.Generic
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Problems
open Slope.Core.Fitting

/// The regularization paths of one shape on several planted signals, each of which is a *run*. The runs share one grid
/// of λ. A *position* on it is a fractional index: 2.5 is halfway between the grid points 2 and 3.
[<NoComparison>]
type internal SimulatedPath =
    {
        Shape: Shape
        /// The grid, in a fit's units. It falls, and is evenly spaced in log λ.
        Lambdas: float[]
        /// For each grid point, how well each run recovers its signal.
        Points: Recovery[][]
    }

module internal SimulatedPath =
    /// Each λ of a whole path over the one before, which makes ten points to a decade. Later runs use finer grids.
    [<Literal>]
    let private GridRatio = 0.8

    /// This bounds a path: 0.8⁷² is 1e-7.
    [<Literal>]
    let private MostPoints = 72

    /// A path ends once its fits interpolate, as a smaller λ then hardly changes them. They count as interpolating when
    /// their mean squared residual is this share of σ², so that nine tenths of the noise's size is fitted.
    [<Literal>]
    let private InterpolatedNoise = 0.01

    /// Or, as σ may be 0, this share of the response's variance.
    [<Literal>]
    let private InterpolatedResponse = 1e-7

    let private penalties (shape: Shape) (lambdas: float[]) : Penalty[] =
        Path.penalties (Penalty.unchecked 1.0 shape) lambdas

    /// Follows all runs in step, from the λ at which none selects a feature, until the fits interpolate or the stopping
    /// rule holds of the points so far. There are at least two points.
    let fromTop
        (control: Control)
        (planting: Planting)
        (seeds: int[])
        (stops: Recovery[][] -> bool)
        (shape: Shape)
        : Result<SimulatedPath, SlopeError> =
        result {
            let! runs =
                planting.Problems seeds
                |> Workers.map (Workers.quiet control) (fun create -> create control.Cancellation)
                |> allOk

            let scores, problems = Array.map snd runs, [| for rows, _ in runs -> rows.Problem |]

            let! grids =
                problems |> Array.map (Path.geometricGrid GridRatio MostPoints shape) |> allOk

            let lambdas = Array.maxBy Array.head grids
            let variances = problems |> Array.map (fun problem -> 2.0 * problem.NullLoss)

            let interpolated =
                max (InterpolatedNoise * pown planting.Setting.Sigma 2) (InterpolatedResponse * Array.average variances)

            // A problem's recoveries, and its mean squared residual.
            let score (index: int) (solution: Solution) : Recovery[] * float =
                scores[index] solution.Penalized, variances[index] * solution.Unexplained

            let pointsOf (scored: (Recovery[] * float)[] seq) : Recovery[][] =
                [| for point in scored -> Array.collect fst point |]

            let ends (scored: IReadOnlyList<(Recovery[] * float)[]>) : bool =
                scored.Count > 1
                && (Array.averageBy snd scored[scored.Count - 1] <= interpolated
                    || stops (pointsOf scored))

            let! path =
                Path.followEach control FitSettings.Default.Tolerance score (penalties shape lambdas) problems

            let points = pointsOf (Path.until ends path)

            return
                {
                    Shape = shape
                    Lambdas = Array.take points.Length lambdas
                    Points = points
                }
        }

    /// Every run on a given grid. Each run is planted when its turn comes, so hundreds of them take little memory.
    let onGrid
        (control: Control)
        (planting: Planting)
        (seeds: int[])
        (shape: Shape)
        (lambdas: float[])
        : Result<SimulatedPath, SlopeError> =
        let follow (rows: RowProblem, score: Fit -> Recovery[]) : Result<Recovery[][], SlopeError> =
            Path.follow (Workers.part control) (penalties shape lambdas) rows.Problem
            |> Result.map (fun path -> [| for solution in path -> score solution.Penalized |])

        planting.Problems seeds
        |> Workers.map control (fun create -> create control.Cancellation |> Result.bind follow)
        |> allOk
        |> Result.map (fun runs ->
            {
                Shape = shape
                Lambdas = lambdas
                Points = Array.transpose runs |> Array.map Array.concat
            })

    /// The mean of a quantity over the runs, at each grid point.
    let means (read: Recovery -> float) (path: SimulatedPath) : float[] =
        path.Points |> Array.map (Array.averageBy read)

    /// The λ at a position, which may lie beyond either end of the grid.
    let lambdaAt (position: float) (path: SimulatedPath) : float =
        path.Lambdas[0] * (path.Lambdas[1] / path.Lambdas[0]) ** position

    /// Each run's value of a quantity at a position, by linear interpolation.
    let at (position: float) (read: Recovery -> float) (path: SimulatedPath) : Measured =
        let point = Math.Clamp(int position, 0, path.Points.Length - 2)

        let interpolate (before: Recovery) (after: Recovery) : float =
            Double.Lerp(read before, read after, position - float point)

        {
            Values = Array.map2 interpolate path.Points[point] path.Points[point + 1]
        }

    /// The mean TPP and FDP of a shape for a chart, from its first selections until it finds 97% of the signals.
    let curve
        (control: Control)
        (planting: Planting)
        (runs: int)
        (shape: Shape)
        : Result<(float * float)[], SlopeError> =
        let findsNearlyAll (points: Recovery[][]) : bool =
            (Array.last points |> Array.averageBy _.Tpp) > 0.97

        fromTop control planting (Array.init runs (SeededRandom.derive 1)) findsNearlyAll shape
        |> Result.map (fun path ->
            Array.zip (means _.Tpp path) (means _.Fdp path)
            |> Array.filter (fun (tpp, _) -> tpp > 0.0))
