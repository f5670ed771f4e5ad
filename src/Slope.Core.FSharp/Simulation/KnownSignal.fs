namespace Slope.Core.Simulation

open System
open System.Collections.Generic
open MathNet.Numerics
open Slope.Core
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
        /// Whether a least-squares path ends once it fits the rows better than the truth does, and is well past its least MSE.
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

    /// A path that fits the noise ends this many steps past its least MSE, if the MSE has risen to `ClearRise` times
    /// that least. If it has not, the path ends after twice as many. On four drawn problems of 100 to 500 features,
    /// with the default grid, this finds the same best fit as whole paths, and each shape's least MSE to 0.2%.
    [<Literal>]
    let private StepsPast = 3

    [<Literal>]
    let private ClearRise = 1.15

    let private scored (truth: float[]) (fit: Fit) : ScoredFit =
        {
            Fit = fit
            Mse = Distance.MSE(truth, Fit.coefficients 0 fit)
        }

    /// A least-squares path is piecewise linear in λ, so between two fits a and b it is close to a + t·(b − a). There
    /// the MSE is MSE(a) + t·g + t²·d, where d is the mean of (b − a)² and g = MSE(b) − MSE(a) − d.
    /// This gives the λ at which that is least, and its value.
    let private bestBetween (first: ScoredFit, second: ScoredFit) : float * float =
        let d = Distance.MSE(Fit.coefficients 0 first.Fit, Fit.coefficients 0 second.Fit)
        let g = second.Mse - first.Mse - d
        let t = if d > 0.0 then Math.Clamp(-0.5 * g / d, 0.0, 1.0) else 0.0
        Double.Lerp(first.Fit.Penalty.Lambda, second.Fit.Penalty.Lambda, t), first.Mse + t * g + t * t * d

    /// The share of the response's variance that the true coefficients explain, in least squares.
    let private explainedByTruth (rows: RowProblem) (truth: float[]) : float =
        let residuals =
            rows.Design.Views
            |> Array.map (fun view -> truth[view.Column] / view.Scale)
            |> Residuals.ofCoefficients rows

        1.0 - Residuals.loss rows residuals / max Double.Epsilon rows.NullLoss

    /// The fits along a path. On correlated columns the MSE can rise for many steps and then fall far lower. So the path
    /// goes on at least until its fit explains more than the truth does, which means that it has begun to fit the noise.
    let private pastLeastMse
        (truth: float[])
        (explained: float)
        (path: Solution seq)
        : Result<ScoredFit[], SlopeError> =
        let fits, best = ResizeArray<ScoredFit>(), ref 0

        let stops (models: IReadOnlyList<Fit>) : bool =
            let last = scored truth models[fits.Count]
            fits.Add last

            if last.Mse < fits[best.Value].Mse then
                best.Value <- fits.Count - 1

            let hasRisen = last.Mse > ClearRise * fits[best.Value].Mse

            last.Fit.Explained > explained
            && fits.Count > best.Value + (if hasRisen then StepsPast else 2 * StepsPast)

        Path.modelsUntil stops path |> Result.map (fun _ -> fits.ToArray())

    /// The best fit on one shape's path, or one more fit between its grid points if that is better.
    let private bestOfShape
        (search: SignalSearch)
        (control: Control)
        (rows: RowProblem)
        (truth: float[])
        (shape: Shape)
        : Result<ScoredFit, SlopeError> =
        let ratio = search.MinRatio ** (1.0 / float (search.Steps - 1))
        let mayStop = search.StopEarly && rows.Settings.Family.Kind.IsNumbers
        let explained = if mayStop then explainedByTruth rows truth else infinity

        result {
            let! lambdas = Path.geometricGrid ratio search.Steps shape rows.Problem

            let! path =
                Path.follow control (Path.penalties (Penalty.unchecked 1.0 shape) lambdas) rows.Problem

            let! fits = pastLeastMse truth explained path
            let best = fits |> Array.minBy _.Mse

            match
                fits
                |> Array.pairwise
                |> Array.map bestBetween
                |> Array.sortBy snd
                |> Array.tryHead
            with
            | Some(lambda, predicted) when predicted < best.Mse ->
                let between =
                    Fitter.fit rows.Problem control.Cancellation (Penalty.unchecked lambda shape)

                return best :: List.map (scored truth) (Result.toList between) |> List.minBy _.Mse
            | _ -> return best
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

            let! _ = search.Shapes |> List.map ShapeChecks.check |> allOk

            return! requireProperFraction "minRatio" "The least ratio of strengths" search.MinRatio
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
            do! Data.requirePlainResponse "A search for a known signal" data
            do! check settings search
            do! Recovery.checkCoefficients "truth" data.X.Columns truth
            let! problem = RowProblem.create settings 1 (Workers.part control) data

            let! fits =
                Array.ofList search.Shapes
                |> Workers.map control (bestOfShape search (Workers.part control) problem truth)
                |> allOk

            return
                {
                    Best = fits |> Array.minBy _.Mse
                    ByShape = fits
                }
        }
