namespace Slope.Core.Numerics

open Slope.Core.Numerics.StandardNormal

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
    let Narrow = 0.25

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

    /// The band between two places with these repeated tails.
    let ofTails (width: float) (low: Tails) (high: Tails) : Band =
        // An infinite width has no tail beyond it.
        let width = if high.H0 = 0.0 then 0.0 else width

        {
            Mass = low.H0 - high.H0
            First = low.H1 - high.H1 - width * high.H0
            Second = 2.0 * (low.H2 - high.H2 - width * high.H1) - width * width * high.H0
            Above = high.H0
        }

    /// The band of X from the mirrored band of −X, whose moments are about the other end.
    let ofMirror (width: float) (total: float) (mirror: Band) : Band =
        {
            Mass = mirror.Mass
            First = width * mirror.Mass - mirror.First
            Second = width * (width * mirror.Mass - 2.0 * mirror.First) + mirror.Second
            Above = total - mirror.Mass - mirror.Above
        }

    /// A narrow band by quadrature, from the density at each offset from its low end.
    let inline ofDensity ([<InlineIfLambda>] densityAt: float -> float) (width: float) (above: float) : Band =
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
