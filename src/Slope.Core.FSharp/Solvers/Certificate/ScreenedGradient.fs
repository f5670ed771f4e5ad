namespace Slope.Core.Solvers

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses
open Slope.Core.Problems

/// The negative gradient for a certificate, with safe screening of the columns that cannot matter to it. By the
/// Cauchy–Schwarz inequality, a standardized column's entry has changed by at most the root mean square change of the
/// residual since all entries were last computed. An entry that this bound keeps below the penalty's smallest weight
/// has no part in the dual norm, so its old value serves.
[<Sealed>]
type internal ScreenedGradient(problem: Problem, regularizer: Regularizer, smooth: ISmoothLoss, coefficients: float[]) =
    /// Once the bound exceeds this share of the smallest weight, or leaves this share of the entries to compute, all
    /// are computed, which resets the bound.
    [<Literal>]
    let MostNeeded = 0.7

    let values = Array.copy problem.NullGradient
    let needed = ResizeArray<int>()

    let isBounded =
        problem.Settings.Standardize
        && problem.Settings.Intercept
        && not regularizer.IsGrouped

    /// The largest root mean square of a column. A penalty factor below 1 raises it above 1.
    let largestColumn = 1.0 / Array.fold min 1.0 problem.Scaling.PenaltyFactors

    /// The entries when all were last computed.
    let reference = Array.create (if isBounded then problem.Penalized else 0) infinity

    /// The entries that are exact at the present point: those whose reference is at least this in size, and those of
    /// the nonzeros. It is ∞ if none is exact, and −∞ if all are.
    let mutable exactFrom = -infinity
    let mutable bound = infinity

    let computeAll () : unit =
        smooth.Gradient(ReadOnlySpan problem.Variables, Span values)
        smooth.SaveResidual()
        exactFrom <- -infinity

        // A ridge changes a nonzero's entry by more than the residual shows, so that entry is never screened out.
        for variable in 0 .. reference.Length - 1 do
            reference[variable] <-
                if coefficients[variable] = 0.0 then
                    values[variable]
                else
                    Double.MaxValue

    /// Lists the entries that a lower cut-off adds.
    [<MethodImpl(Lanes.Hot)>]
    let listNeeded (cutOff: float) : unit =
        let isFirst = exactFrom = infinity
        needed.Clear()

        for variable in 0 .. reference.Length - 1 do
            let size =
                if coefficients[variable] <> 0.0 then
                    Double.MaxValue
                else
                    abs reference[variable]

            if not (size < cutOff) && (isFirst || size < exactFrom) then
                needed.Add variable

        if isFirst then
            needed.AddRange problem.Variables[problem.Penalized ..]

    member _.Values: float[] = values

    /// To be called when the loss has moved to the coefficients.
    member _.Moved() : unit =
        exactFrom <- infinity

        bound <-
            if isBounded then
                largestColumn * smooth.ResidualChange()
            else
                infinity

    /// Computes every entry that could matter at this λ.
    member _.Update(lambda: float) : unit =
        let level = lambda * Weights.at regularizer.Weights (max 0 (regularizer.Units - 1))

        let cutOff = level - bound

        if exactFrom > -infinity && not (bound < MostNeeded * level) then
            computeAll ()
        elif cutOff < exactFrom && exactFrom > -infinity then
            listNeeded cutOff

            if float needed.Count > MostNeeded * float values.Length then
                computeAll ()
            else
                let variables = needed.ToArray()
                let found = Array.zeroCreate<float> variables.Length
                smooth.Gradient(ReadOnlySpan variables, Span found)
                Array.iter2 (Array.set values) variables found
                exactFrom <- cutOff
