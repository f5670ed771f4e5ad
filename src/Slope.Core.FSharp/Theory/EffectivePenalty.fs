namespace Slope.Core.Theory

open System
open Slope.Core

/// The threshold A(x) that SLOPE applies in the limit to an observation x, on the normalized scale: η(x) = soft(x;
/// A(x)). It is non-decreasing in |x|, linear between its knots and constant beyond them.
[<StructuredFormatDisplay("{Printed}")>]
type EffectivePenalty =
    internal
        {
            Knots: float[]
            Levels: float[]
        }

    member internal this.Printed: string =
        let level (index: int) : string =
            $"{Summary.number this.Levels[index]} at |x| = {Summary.number this.Knots[index]}"

        if this.Levels.Length = 1 then
            $"A threshold of {Summary.number this.Levels[0]}"
        else
            $"A threshold that rises from {level 0} to {level (this.Levels.Length - 1)}"

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Reads effective penalties.
[<RequireQualifiedAccess>]
module EffectivePenalty =
    /// The effective penalty of two levels: α₂, then |x| − h across the flat region, then α₁.
    let ofTwoLevels (eta: LimitingFunction) : EffectivePenalty =
        let levels =
            if eta.SharedMagnitude > 0.0 then
                [| eta.Low; eta.High |]
            else
                [| eta.High |]

        {
            Knots = levels |> Array.map (fun level -> level + max 0.0 eta.SharedMagnitude)
            Levels = levels
        }

    /// A(x).
    let at (penalty: EffectivePenalty) (x: float) : float =
        let found = Array.BinarySearch(penalty.Knots, abs x)
        let next = if found >= 0 then found else ~~~found

        if next = 0 then
            penalty.Levels[0]
        elif next = penalty.Knots.Length then
            penalty.Levels[next - 1]
        else
            let share =
                (abs x - penalty.Knots[next - 1])
                / (penalty.Knots[next] - penalty.Knots[next - 1])

            Double.Lerp(penalty.Levels[next - 1], penalty.Levels[next], share)

    /// η(x).
    let shrink (penalty: EffectivePenalty) (x: float) : float =
        Double.CopySign(max 0.0 (abs x - at penalty x), x)

    /// The largest |x| that η sends to zero.
    let zeroThreshold (penalty: EffectivePenalty) : float = penalty.Levels[0]
