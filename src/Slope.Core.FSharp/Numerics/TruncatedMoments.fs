namespace Slope.Core.Numerics

open Slope.Core.Numerics.StandardNormal

/// The moments of a variable X truncated to an interval low < X < high. They are taken about `low`, and are not divided
/// by the interval's probability.
[<Struct>]
type internal TruncatedMoments =
    {
        /// P(low < X < high).
        Mass: float
        /// E[(X − low)·1{low < X < high}].
        First: float
        /// E[(X − low)²·1{low < X < high}].
        Second: float
        /// P(X > high).
        Above: float
    }

/// Builds truncated moments so that they keep their relative accuracy far in the tails and on narrow intervals.
module internal Moments =
    /// Differences of tail integrals lose digits on an interval narrower than this, in units of the distance over which
    /// the density changes. Quadrature is used there instead.
    [<Literal>]
    let Narrow = 0.25

    let empty: TruncatedMoments = Unchecked.defaultof<TruncatedMoments>

    /// total + weight · part.
    let inline add (weight: float) (part: TruncatedMoments) (total: TruncatedMoments) : TruncatedMoments =
        {
            Mass = total.Mass + weight * part.Mass
            First = total.First + weight * part.First
            Second = total.Second + weight * part.Second
            Above = total.Above + weight * part.Above
        }

    /// The moments of factor·X on the scaled interval.
    let scale (factor: float) (moments: TruncatedMoments) : TruncatedMoments =
        { moments with
            First = factor * moments.First
            Second = factor * factor * moments.Second
        }

    /// The moments of an interval of this width, from the tail integrals at its two ends.
    let ofTailIntegrals (width: float) (low: TailIntegrals) (high: TailIntegrals) : TruncatedMoments =
        // An infinite width would give ∞·0 in terms that are zero.
        let width = if high.H0 = 0.0 then 0.0 else width

        {
            Mass = low.H0 - high.H0
            First = low.H1 - high.H1 - width * high.H0
            Second = 2.0 * (low.H2 - high.H2 - width * high.H1) - width * width * high.H0
            Above = high.H0
        }

    /// The moments of X on (low, high), from those of −X on (−high, −low). `total` is the mass of the whole
    /// distribution.
    let reflect (width: float) (total: float) (reflected: TruncatedMoments) : TruncatedMoments =
        {
            Mass = reflected.Mass
            First = width * reflected.Mass - reflected.First
            Second = width * (width * reflected.Mass - 2.0 * reflected.First) + reflected.Second
            Above = total - reflected.Mass - reflected.Above
        }

    /// The moments of a narrow interval by Gauss–Legendre quadrature. `densityAt` takes the distance from `low`.
    let inline ofDensity
        ([<InlineIfLambda>] densityAt: float -> float)
        (width: float)
        (above: float)
        : TruncatedMoments =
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
