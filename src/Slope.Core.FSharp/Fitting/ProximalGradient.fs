namespace Slope.Core

open System
open Slope.Core.Penalties
open Slope.Core.Solvers

/// How long proximal gradient runs. Start from Default.
type DescentSettings =
    {
        /// It stops once a step, over its size, is this share of the first one.
        Tolerance: float
        /// The most steps.
        MaxIterations: int
        /// FISTA if true, and ISTA if not.
        Accelerate: bool
    }

    /// FISTA, to 1e-6 or for 10,000 steps.
    static member Default: DescentSettings =
        {
            Tolerance = 1e-6
            MaxIterations = 10_000
            Accelerate = true
        }

/// Where proximal gradient ended.
[<StructuredFormatDisplay("{Printed}")>]
type Descent =
    {
        /// The last point.
        Point: float[]
        /// The smooth loss there, without the penalty.
        Loss: float
        /// The length of the last step over its size, relative to the first. It is 0 only at a stationary point.
        Stationarity: float
        /// Whether that is within the tolerance.
        Converged: bool
        /// The steps taken.
        Iterations: int
    }

    member internal this.Printed: string =
        Summary.lines
            [
                $"""{if this.Converged then "Converged" else "NOT CONVERGED"} after {Summary.counted this.Iterations "iteration"}: loss {Summary.number this.Loss}, stationarity {Summary.rough this.Stationarity}"""
                $"Point of {this.Point.Length}: {Summary.firstFew (Seq.map Summary.number this.Point)}"
            ]

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Minimizes any smooth loss plus a penalty. A general loss has no duality gap, so this stops on stationarity, and
/// for a loss that is not convex the point may be a local minimum.
[<RequireQualifiedAccess>]
module ProximalGradient =
    /// `loss point gradient` writes the gradient and returns the loss. `prox step point` replaces the point by the
    /// proximal operator of step × the penalty.
    let minimize
        (settings: DescentSettings)
        (control: Control)
        (loss: float[] -> float[] -> float)
        (prox: float -> float[] -> unit)
        (start: float[])
        : Result<Descent, SlopeError> =
        let steps = BacktrackingSteps(loss, prox, settings.Accelerate, start)

        let run () : Result<Descent, SlopeError> =
            let mutable first = nan
            let mutable relative = infinity
            let mutable count = 0

            while relative > settings.Tolerance && count < settings.MaxIterations do
                control.Cancellation.ThrowIfCancellationRequested()
                let moved = steps.Step()
                count <- count + 1

                if count = 1 then
                    first <- steps.Stationarity

                relative <-
                    if not moved then nan
                    elif first = 0.0 then 0.0
                    else steps.Stationarity / first

                control.Progress(
                    if relative > settings.Tolerance then
                        float count / float settings.MaxIterations
                    else
                        1.0
                )

            if Double.IsNaN relative then
                noAnswer
                    $"No step size lowers the loss at step {count}. Check that the loss is finite and smooth, and that the gradient is its own."
            else
                Ok
                    {
                        Point = steps.Point
                        Loss = steps.Loss
                        Stationarity = relative
                        Converged = relative <= settings.Tolerance
                        Iterations = count
                    }

        result {
            do!
                require
                    (settings.Tolerance > 0.0)
                    "tolerance"
                    $"The tolerance must be positive, but it is {show settings.Tolerance}."

            do! requireCount "maxIterations" "The iteration limit" settings.MaxIterations

            do! require (Array.forall Double.IsFinite start) "start" "The starting point must be finite."
            return! run ()
        }

    /// The proximal operator of a penalty on consecutive groups of these sizes, each ranked by its Euclidean length.
    /// Values after the last group are not penalized. Groups of 1 give the plain penalty.
    let groupProx (penalty: Penalty) (sizes: int[]) : Result<float -> float[] -> unit, SlopeError> =
        result {
            do!
                sizes
                |> requireEach (fun size -> size >= 1) "sizes" (fun index ->
                    $"The group at index {index} has size {sizes[index]}.")

            let! weights = Weights.ofShape None sizes.Length penalty.Shape
            let starts = Array.scan (+) 0 sizes
            let regularizer = Regularizer(weights, Array.last starts, Some starts, false)

            return
                fun (step: float) (point: float[]) ->
                    if point.Length < regularizer.Penalized then
                        invalidArg
                            (nameof point)
                            $"The groups cover {regularizer.Penalized} values, but the point has {point.Length}."

                    regularizer.Prox(step * penalty.Lambda, point)
                    Penalty.proxRidge penalty step (Span(point, 0, regularizer.Penalized))
        }
