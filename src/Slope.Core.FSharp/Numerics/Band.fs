namespace Slope.Core

open System
open Slope.Core.StandardNormal

/// The truncated moments of a variable X on a band low < X < high, taken about its low end.
[<Struct>]
type internal Band =
    {
        /// P(low < X < high).
        Mass: float
        /// E[X − low; band].
        First: float
        /// E[(X − low)²; band].
        Second: float
        /// P(X > high).
        Above: float
    }

/// Truncated moments that keep their relative accuracy in the tails, and on narrow and distant bands.
module internal Band =
    /// Differences of tails cancel on a band narrower than this many of the density's local scales.
    [<Literal>]
    let private Narrow = 0.25

    let empty: Band = Unchecked.defaultof<Band>

    /// total + weight · part.
    let inline add (weight: float) (part: Band) (total: Band) : Band =
        {
            Mass = total.Mass + weight * part.Mass
            First = total.First + weight * part.First
            Second = total.Second + weight * part.Second
            Above = total.Above + weight * part.Above
        }

    /// The band of scale · X.
    let stretch (scale: float) (band: Band) : Band =
        { band with
            First = scale * band.First
            Second = scale * scale * band.Second
        }

    let private ofTails (width: float) (low: Tails) (high: Tails) : Band =
        // An infinite width has no tail beyond it.
        let width = if high.H0 = 0.0 then 0.0 else width

        {
            Mass = low.H0 - high.H0
            First = low.H1 - high.H1 - width * high.H0
            Second = 2.0 * (low.H2 - high.H2 - width * high.H1) - width * width * high.H0
            Above = high.H0
        }

    /// The band of X from the mirrored band of −X, whose moments are about the other end.
    let private ofMirror (width: float) (total: float) (mirror: Band) : Band =
        {
            Mass = mirror.Mass
            First = width * mirror.Mass - mirror.First
            Second = width * (width * mirror.Mass - 2.0 * mirror.First) + mirror.Second
            Above = total - mirror.Mass - mirror.Above
        }

    let inline private ofDensity ([<InlineIfLambda>] densityAt: float -> float) (width: float) (above: float) : Band =
        let mutable mass = 0.0
        let mutable first = 0.0
        let mutable second = 0.0

        for struct (node, weight) in Quadrature.legendre do
            let offset = node * width
            let share = weight * width * densityAt offset
            mass <- mass + share
            first <- first + share * offset
            second <- second + share * offset * offset

        {
            Mass = mass
            First = first
            Second = second
            Above = above
        }

    /// The band of Z from low to low + width. The width may be infinite.
    let normal (low: float) (width: float) : Band =
        let high = low + width

        if low > Underflow then
            empty
        elif high < -Underflow then
            { empty with Above = 1.0 }
        elif width * (1.0 + abs low) < Narrow then
            ofDensity (fun offset -> density (low + offset)) width (tail high)
        elif high < 0.0 then
            ofMirror width 1.0 (ofTails width (tails -high) (tails -low))
        else
            ofTails width (tails low) (tails high)

    /// ∫ Hk(x − t) dt over left < t < right, which is a difference of the next repeated tail.
    let private sweptTails (left: float) (right: float) (x: float) : Tails =
        let near = tails (x - right)
        let far = tails (x - left)

        {
            H0 = near.H1 - far.H1
            H1 = near.H2 - far.H2
            H2 = near.H3 - far.H3
            H3 = 0.0
        }

    /// ∫ (the band of t + Z from low to low + width) dt over left < t < right.
    let swept (left: float) (right: float) (low: float) (width: float) : Band =
        let high = low + width

        let sweep (left: float) (right: float) (low: float) (high: float) =
            if left < right then
                ofTails width (sweptTails left right low) (sweptTails left right high)
            else
                empty

        // Each part of the sweep is taken from the side on which its tails stay small.
        let cut = Math.Clamp(high, left, right)
        let below = sweep left cut low high

        let band =
            if cut < right then
                add 1.0 (ofMirror width (right - cut) (sweep -right -cut -high -low)) below
            else
                below

        if width * (1.0 + max 0.0 (max (low - right) (left - high))) < Narrow then
            ofDensity (fun offset -> between (low + offset - right) (low + offset - left)) width band.Above
        else
            band
