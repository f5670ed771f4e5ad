namespace Slope.Core.Solvers

open System
open System.Runtime.CompilerServices
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses
open Slope.Core.Problems

/// The negative gradient for a certificate, without reading the columns that cannot matter to it. A standardized
/// column's entry has moved by at most the residual's distance from where all entries were last taken (Cauchy–Schwarz).
/// An entry that this keeps below the penalty's smallest level has no part in the dual norm, so its old value serves.
[<Sealed>]
type internal ScreenedGradient(problem: Problem, regularizer: Regularizer, smooth: ISmoothLoss, coefficients: float[]) =
    /// Where the bound takes this share of the level, or leaves this share of the entries, all are taken. That gives
    /// it a new start.
    [<Literal>]
    let MostNeeded = 0.7

    let values = Array.copy problem.NullGradient
    let needed = ResizeArray<int>()

    let isBounded =
        problem.Settings.Standardize
        && problem.Settings.Intercept
        && not regularizer.IsGrouped

    /// The root mean square of the largest column, which a factor below 1 has stretched.
    let reach = 1.0 / Array.fold min 1.0 problem.Scaling.PenaltyFactors

    /// The values when all entries were last taken.
    let reference = Array.create (if isBounded then problem.Penalized else 0) infinity

    /// The entries whose reference is at least this in size are exact at the present point, and so are those of the nonzeros.
    let mutable exactFrom = -infinity
    let mutable distance = infinity

    let takeAll () : unit =
        smooth.Gradient(ReadOnlySpan problem.Variables, Span values)
        smooth.SaveResidual()
        exactFrom <- -infinity

        // A ridge moves a nonzero's entry by more than the residual shows.
        for variable in 0 .. reference.Length - 1 do
            reference[variable] <-
                if coefficients[variable] = 0.0 then
                    values[variable]
                else
                    Double.MaxValue

    /// Lists the entries that a lower cut-off adds.
    [<MethodImpl(Lanes.Hot)>]
    let list (cutOff: float) : unit =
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

        distance <-
            if isBounded then
                reach * smooth.ResidualChange()
            else
                infinity

    /// Makes exact every entry that could matter at this strength.
    member _.Update(lambda: float) : unit =
        let level = lambda * Weights.at regularizer.Weights (max 0 (regularizer.Units - 1))

        let cutOff = level - distance

        if exactFrom > -infinity && not (distance < MostNeeded * level) then
            takeAll ()
        elif cutOff < exactFrom && exactFrom > -infinity then
            list cutOff

            if float needed.Count > MostNeeded * float values.Length then
                takeAll ()
            else
                let variables = needed.ToArray()
                let found = Array.zeroCreate<float> variables.Length
                smooth.Gradient(ReadOnlySpan variables, Span found)
                Array.iter2 (Array.set values) variables found
                exactFrom <- cutOff
