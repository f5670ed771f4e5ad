namespace Slope.Core.Simulation

open System
open System.Globalization
open System.Threading
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Fitting
open Slope.Core.Theory

/// How a simulation draws and measures. Start from Default.
type SimulationSettings =
    {
        /// The number of independent problems.
        Runs: int
        /// The seed. A run depends on it and on its own number alone.
        Seed: int
        /// How X is drawn.
        Design: RandomDesign
        /// ξ, in the setting's units: the thresholded TPP and FDP count only the estimates above it in size.
        Threshold: float
    }

    /// 20 runs of the theory's own design.
    static member Default: SimulationSettings =
        {
            Runs = 20
            Seed = 1
            Design = RandomDesign.Default
            Threshold = 0.0
        }

/// What the theory predicts for a quantity, beside what the runs gave.
[<StructuredFormatDisplay("{Printed}")>]
type Outcome =
    {
        /// The limit as n and p grow, by the theory.
        Predicted: float
        /// The runs.
        Observed: Measured
    }

    member internal this.Printed: string =
        $"predicted {Summary.number this.Predicted}, observed {this.Observed}"

    /// A short summary.
    override this.ToString() : string = this.Printed

/// A penalty's fits to seeded problems, beside the prediction.
[<NoComparison; StructuredFormatDisplay("{Printed}")>]
type SimulationResult =
    {
        /// The theory's prediction.
        Prediction: Prediction
        /// The share of the nonzero coefficients that are selected.
        Tpp: Outcome
        /// The share of the selected coefficients that are truly zero.
        Fdp: Outcome
        /// The mean squared error per coefficient, in the setting's units.
        Mse: Outcome
        /// The TPP of the estimates above the threshold.
        ThresholdedTpp: Outcome
        /// The FDP of the estimates above the threshold.
        ThresholdedFdp: Outcome
        /// The runs whose fit did not reach its relative gap: 1e-8, or on given columns the usual 1e-6.
        Unconverged: int
        /// A sentence for each of the theory's assumptions that the problems break.
        BrokenAssumptions: string list
    }

    member internal this.Printed: string =
        let row (name: string) (outcome: Outcome) : string[] =
            [| name; Summary.number outcome.Predicted; outcome.Observed.Briefly |]

        Summary.lines
            [
                $"""{Summary.counted this.Tpp.Observed.Values.Length "run"} of {this.Prediction.Penalty}"""
                yield!
                    Summary.table
                        [
                            [| ""; "predicted"; "observed" |]
                            row "TPP" this.Tpp
                            row "FDP" this.Fdp
                            row "MSE" this.Mse
                        ]
                if this.Unconverged > 0 then
                    $"""{Summary.counted this.Unconverged "run"} did not converge."""
                yield! this.BrokenAssumptions
            ]

    /// A short summary.
    override this.ToString() : string = this.Printed

/// A simulation whose arguments have been checked. Each run gives a row of numbers that depends on its index alone, so
/// a caller may compute the rows anywhere, save them, and summarize them later.
[<Sealed>]
type internal SimulationPlan
    (
        settings: SimulationSettings,
        setting: Setting,
        planting: Planting option,
        prediction: Prediction,
        rows: int,
        features: int,
        weights: Weights
    ) =
    /// Tighter than a fit's default, because the TPP and FDP count exact zeros.
    [<Literal>]
    let Tolerance = 1e-8

    /// The entries of X that the runs in progress may hold together: 2 GB.
    [<Literal>]
    let SharedEntries = 2.5e8

    /// With fewer rows or features than this, the user is warned that the theory's limit is a rough guide.
    [<Literal>]
    let LeastSize = 100

    /// The same for the number of nonzero coefficients.
    [<Literal>]
    let LeastSignals = 10

    let penalty = prediction.Penalty

    /// The theory's estimate is τ·η(x), for a normalized observation x. This is the largest |x| whose estimate is at most
    /// the threshold ξ. η has flat parts, so the search is given only the side of ξ that a point is on.
    let cutoff () : float =
        let limit = settings.Threshold * setting.Scale / prediction.Tau
        let highest = min 1e150 (limit + prediction.Alpha1)

        let side (x: float) : float =
            if EffectivePenalty.shrink prediction.Effective x <= limit then
                -1.0
            else
                1.0

        if limit = 0.0 then
            prediction.ZeroThreshold
        else
            Roots.ofIncreasing (1e-14 * highest) side (0.0, highest) 0.0 highest
            |> Option.defaultValue highest

    let brokenAssumptions () : string list =
        let signals = SeededProblem.signals setting.Epsilon features

        [
            if settings.Design.Rho <> 0.0 then
                $"The columns are correlated (rho = {show settings.Design.Rho}), and the theory assumes independent ones, so the prediction does not apply. To allow for the correlations of your own columns, simulate on those columns."
            if settings.Design.Entries = Entries.T3 then
                "The entries are heavy-tailed (t with 3 degrees of freedom), and the theory assumes Gaussian ones, so the prediction may be off."
            if min rows features < LeastSize || signals < LeastSignals then
                $"The problem is small ({rows} by {features}, with {signals} nonzero), and the theory is a limit of large ones, so the prediction is rough."
        ]

    let scaledBy (factor: float) : Penalty =
        Penalty.withLambda (factor * penalty.Lambda) penalty

    /// Draws X and fits the paper's model. It gives the true β, the estimate, and whether the fit converged.
    let fitDrawn (seed: int) (cancellation: CancellationToken) : Result<float[] * float[] * bool, SlopeError> =
        result {
            let! problem = SeededProblem.draw settings.Design seed setting
            // A fit's loss is a mean over the rows, so its λ has the factor of the entries' variance.
            let scaled = scaledBy (pown (SeededProblem.entryScale setting rows) 2)

            let! fit =
                Regression.fit (SeededProblem.asDrawn Tolerance) (Workers.serial cancellation) scaled problem.Data

            return problem.Coefficients, Fit.coefficients 0 fit, fit.Converged
        }

    /// The same for given columns, which are fitted just as a user's response would be.
    let fitPlanted
        (given: Planting)
        (seed: int)
        (cancellation: CancellationToken)
        : Result<float[] * float[] * bool, SlopeError> =
        result {
            let! truth, planted = given.Plant cancellation seed
            let scaled = scaledBy given.ToFit

            let! fit =
                if scaled.Lambda > 0.0 then
                    Fitter.fit planted.Problem cancellation scaled
                else
                    Unpenalized.fit FitSettings.Default cancellation scaled planted.Data

            return truth, given.Estimate fit, fit.Converged
        }

    let rowOf (plain: Recovery) (above: Recovery) (converged: bool) : float[] =
        [|
            plain.Tpp
            plain.Fdp
            plain.Mse
            above.Tpp
            above.Fdp
            (if converged then 0.0 else 1.0)
        |]

    /// The length of a run's row: TPP, FDP, MSE, the thresholded TPP and FDP, and 1 if the fit did not converge.
    static member Width: int = 6

    /// The control, with no more threads than memory allows.
    member _.Limit(control: Control) : Control =
        if planting.IsSome then
            control
        else
            { control with
                Threads = Math.Clamp(int (SharedEntries / (float rows * float features)), 1, Workers.threads control)
            }

    /// Everything but its index that a run depends on, at full precision. Saved runs are reused only if this is equal.
    member _.Identity: string =
        let line (name: string) (values: float seq) : string =
            values
            |> Seq.map _.ToString("R", CultureInfo.InvariantCulture)
            |> String.concat " "
            |> fun text -> $"{name} {text}\n"

        String.concat
            ""
            [
                line "seed" [ float settings.Seed ]
                line "size" [ float rows; float features ]
                line (if settings.Design.Entries.IsT3 then "t3" else "gaussian") [ settings.Design.Rho ]
                for given in Option.toList planting do
                    given.Identity + "\n"
                line "epsilon" [ setting.Epsilon ]
                line "sigma" [ setting.Sigma ]
                line "scale" [ setting.Scale ]
                line "threshold" [ settings.Threshold ]
                line "lambda" [ penalty.Lambda ]
                match weights with
                | Two levels -> line "two-level" [ levels.High; levels.Low; float (min features levels.Top) ]
                | Sequence sequence -> line "sequence" sequence
                match setting.Prior.Form with
                | PriorForm.Uniform(low, high) -> line "uniform" [ low; high ]
                | PriorForm.Normal(mean, deviation) -> line "normal" [ mean; deviation ]
                | PriorForm.Atoms table ->
                    line "atoms" (table.Atoms |> Seq.collect (fun (value, weight) -> [ value; weight ]))
            ]

    /// A row for each run of the problems that a design fits, with no threshold.
    member _.RunDesign(control: Control, given: Planting) : Result<float[][], SlopeError> =
        let rowsOf (planted: Problems.RowProblem, score: Fit -> Recovery[]) : Result<float[][], SlopeError> =
            Fitter.fit planted.Problem control.Cancellation (scaledBy given.ToFit)
            |> Result.map (fun fit -> score fit |> Array.map (fun run -> rowOf run run fit.Converged))

        given.Problems(Array.init settings.Runs (SeededRandom.derive settings.Seed))
        |> Workers.map control (fun create -> create control.Cancellation |> Result.bind rowsOf)
        |> allOk
        |> Result.map Array.concat

    member _.Run(run: int, cancellation: CancellationToken) : Result<float[], SlopeError> =
        result {
            let seed = SeededRandom.derive settings.Seed run

            let! truth, estimate, converged =
                match planting with
                | Some given -> fitPlanted given seed cancellation
                | None -> fitDrawn seed cancellation

            let! plain = Recovery.measure 0.0 truth estimate
            return rowOf plain (Recovery.compare settings.Threshold truth estimate) converged
        }

    member _.Summarize(runs: float[][]) : SimulationResult =
        let columns = Array.transpose runs

        let outcome (predicted: float) (column: int) : Outcome =
            {
                Predicted = predicted
                Observed = { Values = columns[column] }
            }

        let cut = cutoff ()
        let tppAbove = Observation.tpp prediction.Observation cut

        {
            Prediction = prediction
            Tpp = outcome prediction.Tpp 0
            Fdp = outcome prediction.Fdp 1
            Mse = outcome prediction.Mse 2
            ThresholdedTpp = outcome tppAbove 3
            ThresholdedFdp = outcome (Observation.fdp setting.Epsilon cut tppAbove) 4
            Unconverged = int (Array.sum columns[5])
            BrokenAssumptions =
                if planting.IsSome then
                    Caveats.ofSetting setting
                else
                    brokenAssumptions ()
        }

/// Measures the TPP, FDP and MSE of a penalty on seeded problems.
[<RequireQualifiedAccess>]
module Simulation =
    [<Literal>]
    let private MostRuns = 1_000_000

    /// As `plan`, with the setting's planting at hand, so that several simulations share its Gram matrix.
    let internal planFor
        (planting: Planting option)
        (settings: SimulationSettings)
        (setting: Setting)
        (penalty: Penalty)
        : Result<SimulationPlan, SlopeError> =
        result {
            let! rows, features = SeededProblem.size settings.Design setting

            do!
                require
                    (settings.Runs >= 1 && settings.Runs <= MostRuns)
                    "runs"
                    $"A simulation has from 1 to {MostRuns} runs, not {settings.Runs}."

            do! Recovery.checkThreshold settings.Threshold
            let! weights = Weights.ofShape (Some rows) features penalty.Shape
            let! prediction = Prediction.ofPenalty setting penalty
            return SimulationPlan(settings, setting, planting, prediction, rows, features, weights)
        }

    let internal plan
        (settings: SimulationSettings)
        (setting: Setting)
        (penalty: Penalty)
        : Result<SimulationPlan, SlopeError> =
        planFor (Planting.ofSetting setting) settings setting penalty

    /// Fits the paper's model, with no intercept and no standardizing, to each problem. The setting needs its rows
    /// and features, and the penalty's λ is in its units. Given columns get planted signals, and the default fit.
    let run
        (settings: SimulationSettings)
        (control: Control)
        (setting: Setting)
        (penalty: Penalty)
        : Result<SimulationResult, SlopeError> =
        plan settings setting penalty
        |> Result.bind (fun plan ->
            Workers.init (plan.Limit control) settings.Runs (fun run -> plan.Run(run, control.Cancellation))
            |> allOk
            |> Result.map plan.Summarize)
