namespace Slope.Core.Simulation

open System
open System.Threading
open Slope.Core
open Slope.Core.Inputs
open Slope.Core.Scaling
open Slope.Core.Problems
open Slope.Core.Fitting

/// The grid on which a penalty is sought for known coefficients. Start from Default.
type SignalSearch =
    {
        /// The shapes to try.
        Shapes: Shape list
        /// How many strengths for each shape, evenly spaced in the logarithm from the smallest that selects no feature.
        Steps: int
        /// The last strength over the first.
        MinRatio: float
        /// Whether a least-squares sweep ends once it fits the rows better than the truth does, and is well past its least MSE.
        StopEarly: bool
    }

    /// The lasso and 24 shapes of two levels, each at up to 40 strengths. The MSE depends most on the top's added
    /// weight (λ₁/λ₂ − 1)·s, so that doubles from one ratio to the next, and a few splits are enough.
    static member Default: SignalSearch =
        {
            Shapes =
                [
                    Shape.Lasso
                    for split, doublings in [ 0.01, 5; 0.06, 5; 0.18, 3; 0.4, 3 ] do
                        for power in -1 .. doublings do
                            Shape.TwoLevel(1.0 / (1.0 + pown 2.0 power), Split.Fraction split)
                ]
            Steps = 40
            MinRatio = 1e-5
            StopEarly = true
        }

/// A fit, with its distance from the known coefficients.
type ScoredFit =
    {
        /// The fit, which holds its penalty.
        Fit: Fit
        /// The mean squared error per coefficient, in the data's units.
        Mse: float
    }

/// The fits of least MSE.
[<StructuredFormatDisplay("{Printed}")>]
type SignalSearchResult =
    {
        /// The best of all. The earlier shape wins a tie.
        Best: ScoredFit
        /// The best of each shape, in the order of the search.
        ByShape: ScoredFit[]
    }

    member internal this.Printed: string =
        Summary.lines
            [
                $"Least MSE {Summary.number this.Best.Mse}: {this.Best.Fit}"
                yield!
                    this.ByShape
                    |> Array.sortBy _.Mse
                    |> Summary.firstRows [| "best of each shape"; "MSE" |] (fun scored ->
                        [| string scored.Fit.Penalty; Summary.number scored.Mse |])
            ]

    /// A short summary.
    override this.ToString() : string = this.Printed

/// The paper's Algorithm 5 at finite size: the penalty of least MSE for known coefficients, on any design.
/// The paper stops at the first rise of the MSE, which can miss the minimum; this tries every shape.
[<RequireQualifiedAccess>]
module KnownSignal =
    [<Literal>]
    let private MostSteps = 100_000

    /// A sweep ends this many steps past its least MSE if that has risen by the factor Rise, and after twice as many if not.
    [<Literal>]
    let private StepsPast = 3

    [<Literal>]
    let private Rise = 1.15

    /// The strength between two fits at which the line between their coefficients is nearest the truth, with the MSE
    /// there. A least-squares path is piecewise linear in the strength, so the line is close to it.
    let private between (truth: float[]) (first: ScoredFit, second: ScoredFit) : float * float =
        let length =
            Recovery.meanSquaredError (Fit.coefficients 0 first.Fit) (Fit.coefficients 0 second.Fit)

        let slope = second.Mse - first.Mse - length

        let share =
            if length > 0.0 then
                Math.Clamp(-0.5 * slope / length, 0.0, 1.0)
            else
                0.0

        let mixed =
            Array.map2
                (fun a b -> Double.Lerp(a, b, share))
                (Fit.coefficients 0 first.Fit)
                (Fit.coefficients 0 second.Fit)

        Double.Lerp(first.Fit.Penalty.Lambda, second.Fit.Penalty.Lambda, share), Recovery.meanSquaredError truth mixed

    /// The share of the variance that the truth explains. On correlated columns the MSE can rise for many steps and then
    /// fall far lower, but a fit that explains more than this has begun to fit the noise.
    let private explainedByTruth (problem: RowProblem) (truth: float[]) : float =
        let design = problem.Design

        let views =
            truth
            |> Array.mapi (fun column value ->
                {
                    Column = column
                    Centre = 0.0
                    Scale = value
                })

        let left =
            problem.Data.RowOffsets
            |> Option.fold (Array.map2 (-)) (Array.copy problem.Data.Y)

        design.Store.Add(
            views,
            ReadOnlySpan(Array.init views.Length id),
            ReadOnlySpan(Array.create views.Length -1.0),
            Span left
        )

        let struct (mean, deviation) = DesignMatrix.spreadOf design.Weights left
        let bias = if problem.Problem.Settings.Intercept then 0.0 else mean

        1.0
        - 0.5 * (deviation * deviation + bias * bias)
          / max Double.Epsilon problem.Problem.NullLoss

    /// The fits at falling strengths. They end early where a relaxed fit ceases to exist.
    let private descend
        (mayStop: Fit -> bool)
        (scoreAt: float -> Result<ScoredFit, SlopeError>)
        (strengths: float[])
        (first: ScoredFit)
        : ScoredFit[] =
        let fits = ResizeArray [ first ]
        let mutable best = 0
        let mutable isDone = false

        while not isDone && fits.Count < strengths.Length do
            match scoreAt strengths[fits.Count] with
            | Ok scored ->
                fits.Add scored
                best <- if scored.Mse < fits[best].Mse then fits.Count - 1 else best

                let patience =
                    if scored.Mse > Rise * fits[best].Mse then
                        StepsPast
                    else
                        2 * StepsPast

                isDone <- mayStop scored.Fit && fits.Count > best + patience
            | Error _ -> isDone <- true

        fits.ToArray()

    /// The best of one shape's grid, and of one more fit between the grid's strengths.
    let private sweep
        (search: SignalSearch)
        (cancellation: CancellationToken)
        (problem: RowProblem)
        (truth: float[])
        (shape: Shape)
        : Result<ScoredFit, SlopeError> =
        result {
            let! fitter = Fitter.create problem.Problem cancellation shape

            let! strengths =
                Path.geometricGrid
                    (search.MinRatio ** (1.0 / float (search.Steps - 1)))
                    search.Steps
                    shape
                    problem.Problem

            let scoreAt (strength: float) : Result<ScoredFit, SlopeError> =
                fitter.Solve(Penalty.unchecked strength shape, problem.Problem.Settings.Tolerance).Model.Value
                |> Result.map (fun fit ->
                    {
                        Fit = fit
                        Mse = Recovery.meanSquaredError truth (Fit.coefficients 0 fit)
                    })

            let overfit =
                if search.StopEarly && problem.Problem.Settings.Family.Kind.IsNumbers then
                    explainedByTruth problem truth
                else
                    infinity

            let mayStop (fit: Fit) : bool = fit.Explained > overfit
            let! fits = scoreAt strengths[0] |> Result.map (descend mayStop scoreAt strengths)

            let best = fits |> Array.minBy _.Mse

            return
                match
                    Array.pairwise fits
                    |> Array.map (between truth)
                    |> Array.sortBy snd
                    |> Array.tryHead
                with
                | Some(strength, hope) when hope < best.Mse ->
                    best :: Result.toList (scoreAt strength) |> List.minBy _.Mse
                | _ -> best
        }

    let private check (settings: FitSettings) (search: SignalSearch) : Result<unit, SlopeError> =
        result {
            do!
                require
                    (settings.Family <> Family.Multinomial)
                    "family"
                    "A multinomial model has no single vector of coefficients to compare."

            do! require (not search.Shapes.IsEmpty) "shapes" "The search needs at least one shape."

            do!
                require
                    (search.Steps >= 2 && search.Steps <= MostSteps)
                    "steps"
                    $"A search has from 2 to {MostSteps} steps, not {search.Steps}."

            let! _ = search.Shapes |> List.map ShapeChecks.check |> Array.ofList |> allOk

            return!
                require
                    (search.MinRatio > 0.0 && search.MinRatio < 1.0)
                    "minRatio"
                    $"The least ratio of strengths must lie strictly between 0 and 1, but it is {show search.MinRatio}."
        }

    /// Fits each shape at falling strengths, and keeps the fits nearest the true coefficients, which are in the data's units.
    let leastMse
        (settings: FitSettings)
        (search: SignalSearch)
        (control: Control)
        (truth: float[])
        (data: Data)
        : Result<SignalSearchResult, SlopeError> =
        result {
            do! check settings search
            do! Recovery.checkCoefficients "truth" data.X.Columns truth
            let! problem = RowProblem.create settings 1 (Workers.part control) data
            let shapes = Array.ofList search.Shapes

            let! fits =
                Workers.init control shapes.Length (fun index ->
                    sweep search control.Cancellation problem truth shapes[index])
                |> allOk

            return
                {
                    Best = fits |> Array.minBy _.Mse
                    ByShape = fits
                }
        }
