namespace Slope.Core.Solvers

open System
open System.Buffers
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses
open Slope.Core.Problems

/// The negative gradient for a certificate, with safe screening. A zero's entry that is certain to be below the penalty's
/// smallest weight has no part in the dual norm, so an estimate of it serves. The estimates are made in low precision,
/// which gives a bound on their error. They are then kept for a while: by the Cauchy–Schwarz inequality, a standardized
/// column's entry changes by at most the root mean square change of the residual.
[<Sealed>]
type internal ScreenedGradient(problem: Problem, regularizer: Regularizer, smooth: ISmoothLoss, coefficients: float[]) =
    /// New estimates are made once the old ones leave this share of the zeros to compute exactly. That costs about as much.
    [<Literal>]
    let MostNeeded = 0.3

    let values = Array.copy problem.NullGradient
    let free = problem.Variables[problem.Penalized ..]

    /// The largest root mean square of a column, if it is known. A penalty factor below 1 raises it above 1.
    let largestColumn =
        if problem.Settings.Standardize && problem.Settings.Intercept then
            1.0 / Array.fold min 1.0 problem.Scaling.PenaltyFactors
        else
            infinity

    /// The last estimates, with the bound on their error then. A variable that has since been nonzero has an infinite one,
    /// so that it is always computed.
    let estimates = Array.zeroCreate<float> problem.Penalized
    let mutable error = infinity
    let mutable nonzeros = 0

    /// At the present point, the bound on the estimates' errors, and the size above which their entries have been computed.
    let mutable bound = 0.0
    let mutable exactAbove = -infinity

    [<MethodImpl(Lanes.Hot)>]
    let estimateZeros () : unit =
        let zeros = ArrayPool<int>.Shared.Rent estimates.Length
        let found = ArrayPool<float>.Shared.Rent estimates.Length
        let mutable count = 0

        for variable in 0 .. estimates.Length - 1 do
            zeros[count] <- variable
            count <- count + (if coefficients[variable] = 0.0 then 1 else 0)

        error <- smooth.Estimate(ReadOnlySpan(zeros, 0, count), Span found)
        smooth.SaveResidual()

        for i in 0 .. count - 1 do
            estimates[zeros[i]] <- found[i]
            values[zeros[i]] <- found[i]

        ArrayPool<int>.Shared.Return zeros
        ArrayPool<float>.Shared.Return found
        bound <- error

    [<MethodImpl(Lanes.Hot)>]
    let compute (variables: int[]) : unit =
        let found = GC.AllocateUninitializedArray<float> variables.Length
        smooth.Gradient(ReadOnlySpan variables, Span found)

        for i in 0 .. variables.Length - 1 do
            values[variables[i]] <- found[i]

    let reaching (level: float) : int[] =
        Scans.indicesAbove (level - bound) (ReadOnlySpan estimates)

    member _.Values: float[] = values

    /// To be called when the loss has moved to the coefficients.
    [<MethodImpl(Lanes.Hot)>]
    member _.Moved() : unit =
        let support =
            Scans.indicesAbove 0.0 (ReadOnlySpan(coefficients, 0, estimates.Length))

        for variable in support do
            estimates[variable] <- infinity

        nonzeros <- support.Length
        exactAbove <- infinity
        bound <- error + largestColumn * smooth.ResidualChange()

    /// Computes every entry that could matter at this λ.
    member _.Update(lambda: float) : unit =
        let level = lambda * Weights.at regularizer.Weights (max 0 (regularizer.Units - 1))

        if exactAbove = -infinity then
            ()
        elif regularizer.IsGrouped || level = 0.0 then
            smooth.Gradient(ReadOnlySpan problem.Variables, Span values)
            exactAbove <- -infinity
        elif exactAbove = infinity then
            let mutable needed = if bound < level then reaching level else problem.Variables

            if
                float (needed.Length - nonzeros)
                >= MostNeeded * float (estimates.Length - nonzeros)
            then
                estimateZeros ()
                needed <- reaching level

            compute (Array.append needed free)
            exactAbove <- level - bound
        elif level - bound < exactAbove then
            compute (
                reaching level
                |> Array.filter (fun variable -> abs estimates[variable] <= exactAbove)
            )

            exactAbove <- level - bound
