namespace Slope.Core

open System

/// The paper's proximal gradient for any smooth loss, ISTA or FISTA, with a step size found by backtracking.
/// `evaluate` writes the gradient at a point and returns the loss; `prox` applies a step's operator in place.
[<Sealed>]
type internal ProximalSteps
    (evaluate: float[] -> float[] -> float, prox: float -> float[] -> unit, accelerate: bool, start: float[]) =
    [<Literal>]
    let MaxBacktracks = 200

    /// Losses that differ by less than this share of them say nothing about the curvature.
    [<Literal>]
    let Rounding = 1e-10

    /// The step grows by this each time, so that one bad stretch does not keep it short.
    [<Literal>]
    let Growth = 1.05

    /// For short steps, the losses and the gradients agree on the curvature. This many halvings in which they do not
    /// show a gradient that is not the loss's own.
    [<Literal>]
    let MaxDisputes = 20

    let mutable disputes = 0
    let mutable point = Array.copy start
    let mutable ahead = Array.copy start
    let mutable loss = nan
    let mutable stepSize = 1.0
    let mutable momentum = 1.0
    let mutable stationarity = infinity
    let gradient = Array.zeroCreate<float> start.Length
    let trialGradient = Array.zeroCreate<float> start.Length

    let dot (left: float[]) (right: float[]) : float =
        Kernels.dot (ReadOnlySpan left) (ReadOnlySpan right)

    let minus (left: float[]) (right: float[]) : float[] = Array.map2 (-) left right

    /// The next point and its loss: the first whose loss lies under the quadratic bound of its step size.
    let rec search (aheadLoss: float) (triesLeft: int) : (float[] * float) option =
        let trial = Array.map2 (fun value slope -> value - stepSize * slope) ahead gradient
        prox stepSize trial
        let trialLoss = evaluate trial trialGradient
        let move = minus trial ahead

        let isBounded (curvature: float) : bool = curvature * stepSize <= dot move move

        let byGradients =
            Double.IsFinite trialLoss && isBounded (dot (minus trialGradient gradient) move)

        let lossesTell = abs (trialLoss - aheadLoss) > Rounding * abs aheadLoss

        let fits =
            if lossesTell then
                isBounded (2.0 * (trialLoss - aheadLoss - dot gradient move))
            else
                byGradients

        if lossesTell && fits then
            disputes <- 0
        elif byGradients && not fits then
            disputes <- disputes + 1

        if fits then
            Some(trial, trialLoss)
        elif triesLeft = 0 || disputes > MaxDisputes then
            None
        else
            stepSize <- 0.5 * stepSize
            search aheadLoss (triesLeft - 1)

    member _.Point: float[] = point
    member _.Loss: float = loss

    /// The length of the last step over its size. It is zero only at a stationary point.
    member _.Stationarity: float = stationarity

    /// Takes one step. False if no step size lowers the loss, as when the gradient is wrong or not finite.
    member _.Step() : bool =
        let mutable aheadLoss = evaluate ahead gradient

        if not (Double.IsFinite aheadLoss) then
            ahead <- point
            momentum <- 1.0
            aheadLoss <- evaluate ahead gradient

        stepSize <- Growth * stepSize
        let isFinite = Double.IsFinite aheadLoss && Array.forall Double.IsFinite gradient

        match (if isFinite then search aheadLoss MaxBacktracks else None) with
        | None -> false
        | Some(next, nextLoss) ->
            let back = minus ahead next
            let move = minus next point
            // Momentum that points uphill is dropped (O'Donoghue and Candès, 2015).
            if not accelerate || dot back move > 0.0 then
                momentum <- 1.0

            let nextMomentum = 0.5 + sqrt (0.25 + momentum * momentum)
            let push = (momentum - 1.0) / nextMomentum
            stationarity <- sqrt (dot back back) / stepSize
            ahead <- Array.map2 (fun value change -> value + push * change) next move
            momentum <- nextMomentum
            point <- next
            loss <- nextLoss
            true
