namespace Slope.Core.Simulation

open System
open System.Threading
open Slope.Core

/// The grid on which a penalty is sought for known coefficients. Start from Default.
type SignalSearch =
    {
        /// The shapes to try.
        Shapes: Shape list
        /// How many strengths for each shape, evenly spaced in the logarithm from the smallest that selects no feature.
        Steps: int
        /// The last strength over the first.
        MinRatio: float
        /// Whether a sweep of the strengths ends once it is three steps past its least MSE, and 15% above it.
        StopEarly: bool
    }

    /// The lasso and 30 shapes of two levels, each at up to 40 strengths.
    static member Default: SignalSearch =
        {
            Shapes =
                [
                    Shape.Lasso
                    for ratio in [ 0.7; 0.45; 0.25; 0.1; 0.02 ] do
                        for split in [ 0.01; 0.04; 0.1; 0.2; 0.35; 0.55 ] do
                            Shape.TwoLevel(ratio, Split.Fraction split)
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
type SignalSearchResult =
    {
        /// The best of all. The earlier shape wins a tie.
        Best: ScoredFit
        /// The best of each shape, in the order of the search.
        ByShape: ScoredFit[]
    }

/// The paper's Algorithm 5 at finite size: the penalty of least MSE for known coefficients, on any design.
/// The paper stops at the first rise of the MSE, which can miss the minimum; this tries every shape.
[<RequireQualifiedAccess>]
module KnownSignal =
    [<Literal>]
    let private MostSteps = 100_000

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

    /// The fits at falling strengths. They end early where a relaxed fit ceases to exist.
    let private descend
        (stopEarly: bool)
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
                isDone <- stopEarly && fits.Count > best + StepsPast && scored.Mse > Rise * fits[best].Mse
            | Error _ -> isDone <- true

        fits.ToArray()

    /// The best of one shape's grid, and of one more fit between the grid's strengths.
    let private sweep
        (search: SignalSearch)
        (cancellation: CancellationToken)
        (problem: Problem)
        (truth: float[])
        (shape: Shape)
        : Result<ScoredFit, SlopeError> =
        result {
            let! fitter = Fitter.create problem cancellation shape

            let! strengths =
                Fitter.strengths problem (search.MinRatio ** (1.0 / float (search.Steps - 1))) search.Steps shape

            let scoreAt (strength: float) : Result<ScoredFit, SlopeError> =
                fitter.At(strength, problem.Settings.Tolerance)
                |> Result.map (fun fit ->
                    {
                        Fit = fit
                        Mse = Recovery.meanSquaredError truth (Fit.coefficients 0 fit)
                    })

            let! fits =
                scoreAt strengths[0] |> Result.map (descend search.StopEarly scoreAt strengths)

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
            let! problem = Problem.create settings 1 control.Cancellation data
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
