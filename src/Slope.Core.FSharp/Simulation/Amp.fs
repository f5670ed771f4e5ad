namespace Slope.Core.Simulation

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Inputs
open Slope.Core.Losses
open Slope.Core.Theory

/// When AMP stops. Start from Default.
type AmpSettings =
    {
        /// The duality gap to reach, relative to the objective.
        Tolerance: float
        /// The most iterations.
        MaxIterations: int
    }

    /// A relative gap of 1e-8 within 1,000 iterations.
    static member Default: AmpSettings =
        {
            Tolerance = 1e-8
            MaxIterations = 1000
        }

/// Where AMP ended.
[<StructuredFormatDisplay("{Printed}")>]
type AmpResult =
    {
        /// The last iterate, in the data's units.
        Coefficients: float[]
        /// τ = ‖z‖/√n at the start, and after each iteration.
        Taus: float[]
        /// The calibrated penalty: a fit with it, with no intercept and no standardizing, has these coefficients.
        Penalty: Penalty
        /// The duality gap of that fit's problem at the last iterate, relative to the objective.
        RelativeGap: float
        /// Whether the gap is within the tolerance.
        Converged: bool
    }

    member internal this.Printed: string =
        let nonzero = this.Coefficients |> Array.filter (fun value -> value <> 0.0)

        Summary.lines
            [
                $"AMP; {this.Penalty}; {nonzero.Length} of {this.Coefficients.Length} features; {Summary.certificate this.Converged this.RelativeGap}"
                $"""tau {Summary.optional (Array.tryHead this.Taus)} at first, and {Summary.optional (Array.tryLast this.Taus)} after {Summary.counted (this.Taus.Length - 1) "iteration"}"""
            ]

    /// A short summary.
    override this.ToString() : string = this.Printed

/// The iterates of approximate message passing for the sorted-L1 penalty, with X scaled to entries of mean square 1/n:
///     β ← prox(β + Xᵀz; α·τ),    z ← y − Xβ + z·df/n,    τ = ‖z‖/√n.
/// df is the number of distinct nonzero magnitudes in β, and z·df/n is the Onsager correction.
[<Sealed>]
type internal AmpIterates(data: Data, regularizer: Regularizer, alpha: float, scale: float) =
    let store = data.X.Store
    let rows = float store.Rows

    let views = Array.init store.Count (fun column -> View.create column 0.0 scale)

    let all = Array.init store.Count id
    let coefficients = Array.zeroCreate<float> store.Count

    let correlate (values: float[]) : float[] =
        let scores = Array.zeroCreate store.Count
        store.Dots(views, ReadOnlySpan all, ReadOnlySpan values, Span scores)
        scores

    // r = y − Xβ, and Xᵀr.
    let mutable residual = data.Y
    let mutable scores = correlate data.Y
    // z, and Xᵀz.
    let mutable corrected = residual
    let mutable correctedScores = scores
    // β + Xᵀz, which is about the true β plus normal noise of deviation τ.
    let mutable observation = scores
    // df/n.
    let mutable onsager = 0.0

    member _.Coefficients: float[] = coefficients |> Array.map ((*) scale)
    member _.Tau: float = Vectors.norm corrected / sqrt rows

    /// λ = α·τ·(1 − df/n) on the paper's scale, which is α·‖r‖/√n at a fixed point.
    member _.Lambda: float = alpha * Vectors.norm residual / sqrt rows

    /// The duality gap at that λ over the objective. The dual point is s·r, where s ≤ 1 makes it feasible, and the gap
    /// is λ·J(β) − s·βᵀXᵀr + (1 − s)²·‖r‖²/2 for the penalty J.
    member this.RelativeGap: float =
        let lambda = this.Lambda

        let shrink =
            if lambda > 0.0 then
                lambda / regularizer.Dual(lambda, scores)
            else
                0.0

        let loss = 0.5 * Vectors.dot residual residual
        let penalty = lambda * regularizer.Value coefficients

        let gap =
            penalty - shrink * Vectors.dot coefficients scores
            + pown (1.0 - shrink) 2 * loss

        if gap = 0.0 then 0.0 else abs gap / (loss + penalty)

    /// One iteration, which takes a share of the whole step, and another share of the change in df/n. Shares below 1
    /// damp the iteration.
    member this.Step(share: float, freedomShare: float) : unit =
        let towards (targets: float[]) (values: float[]) : float[] =
            Array.map2 (fun value target -> Double.Lerp(value, target, share)) values targets

        observation <- observation |> towards (Array.map2 (+) coefficients correctedScores)
        observation.CopyTo(coefficients, 0)
        regularizer.Prox(alpha * this.Tau, coefficients)
        let freedom = (Clusters.ofValues (ReadOnlySpan coefficients)).Length
        onsager <- Double.Lerp(onsager, float freedom / rows, freedomShare)
        let selected = all |> Array.filter (fun column -> coefficients[column] <> 0.0)
        residual <- Array.copy data.Y

        store.Add(
            views,
            ReadOnlySpan selected,
            ReadOnlySpan(selected |> Array.map (fun column -> -coefficients[column])),
            Span residual
        )

        scores <- correlate residual
        corrected <- corrected |> towards (Vectors.plus onsager corrected residual)
        correctedScores <- correctedScores |> towards (Vectors.plus onsager correctedScores scores)

/// Approximate message passing: a solver for matrices of independent entries with mean 0 and one variance.
[<RequireQualifiedAccess>]
module Amp =
    /// AMP has diverged once τ is this many times its start.
    [<Literal>]
    let private DivergedGrowth = 1e3

    /// At a finite size df is a whole number that jumps, so undamped iterates sometimes oscillate for ever. After this
    /// many they are damped. df is then smoothed for as many iterations again, and after those it is held fixed.
    [<Literal>]
    let private UndampedIterations = 100

    /// The share of a whole step that a damped one takes.
    [<Literal>]
    let private Damping = 0.7

    /// The weight of the newest df in its moving average.
    [<Literal>]
    let private Smoothing = 0.2

    [<Literal>]
    let private MostIterations = 1_000_000

    let private checkIterations (argument: string) (count: int) : Result<unit, SlopeError> =
        require
            (count >= 1 && count <= MostIterations)
            argument
            $"AMP takes from 1 to {MostIterations} iterations, not {count}."

    let private check (settings: AmpSettings) (normalized: Penalty) (data: Data) : Result<unit, SlopeError> =
        result {
            do! checkIterations "maxIterations" settings.MaxIterations
            do! FitChecks.check (SeededProblem.asDrawn settings.Tolerance) data

            do!
                require
                    (Prior.isModerate normalized.Lambda)
                    "alpha"
                    $"AMP needs a normalized strength from 1e-50 to 1e50, but it is {show normalized.Lambda}."

            let largest = Kernels.largestMagnitude (ReadOnlySpan data.Y)

            do!
                require
                    (largest = 0.0 || Prior.isModerate largest)
                    "data"
                    $"The size of the response, {show largest}, is too extreme for AMP. Rescale it."

            return!
                require
                    (data.RowWeights.IsNone && data.RowOffsets.IsNone && data.Incomplete.Length = 0)
                    "data"
                    "AMP takes no weights, offsets or missing values."
        }

    /// The root mean square of the columns' lengths, which is about 1 on the paper's scale.
    let private columnLength (store: IColumns) : float =
        Array.init store.Count (fun column -> Kernels.dot (store.Stored column) (store.Stored column))
        |> Array.average
        |> sqrt

    let private shares (iteration: int) : float * float =
        if iteration <= UndampedIterations then
            1.0, 1.0
        elif iteration <= 2 * UndampedIterations then
            Damping, Smoothing
        else
            Damping, 0.0

    let private iterate
        (settings: AmpSettings)
        (control: Control)
        (iterates: AmpIterates)
        : Result<float[], SlopeError> =
        let taus = ResizeArray [ iterates.Tau ]

        let isBounded () : bool =
            iterates.Tau <= DivergedGrowth * taus[0]

        while isBounded ()
              && taus.Count <= settings.MaxIterations
              && iterates.RelativeGap > settings.Tolerance do
            control.Cancellation.ThrowIfCancellationRequested()
            iterates.Step(shares taus.Count)
            taus.Add iterates.Tau
            control.Progress(float (taus.Count - 1) / float settings.MaxIterations)

        control.Progress 1.0

        if isBounded () then
            Ok(taus.ToArray())
        else
            noAnswer
                $"AMP diverged: tau grew a thousandfold in {taus.Count - 1} iterations. It needs independent entries with mean 0 and one variance, and an alpha at which the state evolution has a fixed point. An ordinary fit needs neither."

    /// Runs AMP from β = 0 with a normalized penalty, whose strength is α. The entries of X may have any one scale.
    let run
        (settings: AmpSettings)
        (control: Control)
        (normalized: Penalty)
        (data: Data)
        : Result<AmpResult, SlopeError> =
        result {
            do! check settings normalized data
            do! Penalty.requireNoRidge "AMP" normalized
            do! Data.requireNoFactors "AMP" data
            let! weights = Weights.ofShape (Some data.X.Rows) data.X.Columns normalized.Shape

            do!
                require
                    (Weights.at weights 0 > 0.0)
                    "penalty"
                    "Every weight of this penalty is 0, and AMP needs a positive one."

            let length = columnLength data.X.Store

            do!
                require
                    (Prior.isModerate length)
                    "data"
                    $"AMP needs columns whose length is from 1e-50 to 1e50, but it is {show length}."

            let iterates =
                AmpIterates(data, Regularizer(weights, data.X.Columns, None, false), normalized.Lambda, 1.0 / length)

            let! taus = iterate settings control iterates

            return
                {
                    Coefficients = iterates.Coefficients
                    Taus = taus
                    Penalty = Penalty.withLambda (iterates.Lambda * length / float data.X.Rows) normalized
                    RelativeGap = iterates.RelativeGap
                    Converged = iterates.RelativeGap <= settings.Tolerance
                }
        }

    /// The τ that the state evolution gives at the start and after each iteration: τ² ← σ² + τ²·F(τ)/δ.
    let predictedTaus (iterations: int) (setting: Setting) (normalized: Penalty) : Result<float[], SlopeError> =
        result {
            do! checkIterations "iterations" iterations

            do!
                require
                    setting.Spectrum.IsNone
                    "setting"
                    "AMP needs independent columns, so its setting can have no spectrum."
            // Without a fixed point τ grows without bound, and the prediction's error says why.
            let! _ = Prediction.ofNormalized setting normalized
            let! shape = LimitShape.ofShape setting normalized.Shape
            let respond = LimitShape.denoiser shape

            let next (tau: float) (_: int) : float =
                EffectiveNoise.next setting tau (respond (Observation.at setting tau) normalized.Lambda)

            return
                Array.scan
                    next
                    (EffectiveNoise.tauOf setting (EffectiveNoise.logExcessOfZero setting))
                    [| 1..iterations |]
        }
