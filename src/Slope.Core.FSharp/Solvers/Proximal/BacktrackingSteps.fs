namespace Slope.Core.Solvers

open System
open Slope.Core.Numerics

/// The steps of `Fista` for any smooth loss, as in the paper, with a step size found by backtracking.
/// `evaluate` writes the gradient at a point and returns the loss; `prox` applies a step's operator in place.
[<Sealed>]
type internal BacktrackingSteps
    (evaluate: float[] -> float[] -> float, prox: float -> float[] -> unit, accelerate: bool, start: float[]) =
    /// Halvings enough to take a step of 1 below any that a loss in doubles could need.
    [<Literal>]
    let MaxBacktracks = 200

    /// Losses that differ by less than this share of them say nothing about the curvature.
    [<Literal>]
    let Rounding = 1e-10

    /// The step size grows by this factor each time, so that one region of high curvature does not keep it short.
    [<Literal>]
    let Growth = 1.05

    /// For short steps, differences of losses and of gradients give the same curvature. If they disagree in this many
    /// halvings, the gradient is not that of the loss.
    [<Literal>]
    let MaxGradientMismatches = 20

    let mutable mismatches = 0
    let loop = Fista(start, accelerate)
    let ahead = loop.Ahead
    let mutable loss = nan
    let mutable stepSize = 1.0
    let mutable stationarity = infinity
    let gradient = Array.zeroCreate<float> start.Length
    let trialGradient = Array.zeroCreate<float> start.Length

    let minus (left: float[]) (right: float[]) : float[] = Array.map2 (-) left right

    /// The next point and its loss. The step size t is halved until the curvature along the move is at most 1/t.
    let rec search (aheadLoss: float) (triesLeft: int) : (float[] * float) option =
        let trial = Array.map2 (fun value slope -> value - stepSize * slope) ahead gradient
        prox stepSize trial
        let trialLoss = evaluate trial trialGradient
        let move = minus trial ahead

        let isBounded (hessian: float) : bool =
            hessian * stepSize <= Vectors.dot move move

        let byGradients =
            Double.IsFinite trialLoss
            && isBounded (Vectors.dot (minus trialGradient gradient) move)

        let lossesDiffer = abs (trialLoss - aheadLoss) > Rounding * abs aheadLoss

        let fits =
            if lossesDiffer then
                isBounded (2.0 * (trialLoss - aheadLoss - Vectors.dot gradient move))
            else
                byGradients

        if lossesDiffer && fits then
            mismatches <- 0
        elif byGradients && not fits then
            mismatches <- mismatches + 1

        if fits then
            Some(trial, trialLoss)
        elif triesLeft = 0 || mismatches > MaxGradientMismatches then
            None
        else
            stepSize <- 0.5 * stepSize
            search aheadLoss (triesLeft - 1)

    interface IProximalStep with
        member _.Take(_, _, next) =
            let mutable aheadLoss = evaluate ahead gradient

            // Momentum may have carried the point out of the loss's domain.
            if not (Double.IsFinite aheadLoss) then
                loop.Point.CopyTo(ahead, 0)
                loop.Restart()
                aheadLoss <- evaluate ahead gradient

            stepSize <- Growth * stepSize
            let isFinite = Double.IsFinite aheadLoss && Array.forall Double.IsFinite gradient

            match (if isFinite then search aheadLoss MaxBacktracks else None) with
            | None -> false
            | Some(found, foundLoss) ->
                found.CopyTo(next, 0)
                loss <- foundLoss
                stationarity <- sqrt (Kernels.dotDifferences ahead next ahead next) / stepSize
                true

    member _.Point: float[] = loop.Point
    member _.Loss: float = loss

    /// The length of the gradient mapping: the last move over its step size. It is zero only at a stationary point.
    member _.Stationarity: float = stationarity

    /// Takes one step. False if no step size lowers the loss, as when the gradient is wrong or not finite.
    member this.Step() : bool = loop.Step this
