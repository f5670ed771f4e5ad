namespace Slope.Core.Theory

open System
open Slope.Core
open Slope.Core.Numerics

/// The law of |π + Z|, for the normalized prior π = Π/τ with its atom at zero. In the limit, a fit sees each
/// coefficient through this one noisy observation, and everything that the theory predicts depends on it alone.
[<NoComparison; StructuredFormatDisplay("{Printed}")>]
type Observation =
    internal
        {
            Epsilon: float
            Signal: Signal
        }

    member internal this.Printed: string =
        $"The law of |pi + Z|: pi is nonzero with probability {Summary.number this.Epsilon}, and then has mean square {Summary.number (Signal.meanSquare this.Signal)}"

    /// A short summary.
    override this.ToString() : string = this.Printed

/// The distribution of an observation's magnitude.
[<RequireQualifiedAccess>]
module Observation =
    /// A grid is fine for this many scales on each side of a point where the density changes.
    [<Literal>]
    let private FineScales = 8.0

    /// Between such points the density is constant or negligible. A grid crosses a longer gap in as many steps as it
    /// would take for a gap of this length.
    [<Literal>]
    let private MaxGap = 8.0

    [<Literal>]
    let private QuantileTolerance = 1e-13

    /// The observation of a prior that is already normalized, and nonzero with probability epsilon.
    let create (epsilon: float) (prior: Prior) : Result<Observation, SlopeError> =
        Setting.checkEpsilon epsilon
        |> Result.map (fun () ->
            {
                Epsilon = epsilon
                Signal = Signal.ofPrior 1.0 prior
            })

    /// The observation when every coefficient is zero, which is |Z|.
    let internal noise: Observation = { Epsilon = 1.0; Signal = Signal.noise }

    /// The observation in a setting, at an effective noise τ.
    let internal at (setting: Setting) (tau: float) : Observation =
        {
            Epsilon = setting.Epsilon
            Signal = Signal.ofPrior (tau / setting.Scale) setting.Prior
        }

    /// The observation when every normalized coefficient has the magnitude t.
    let internal ofAtom (t: float) : Observation =
        {
            Epsilon = 1.0
            Signal = Signal.single t
        }

    /// The mixture, with the weights 1 − ε and ε, of a quantity's values for the zero and the nonzero coefficients.
    let inline private mix (law: Observation) ([<InlineIfLambda>] measure: Signal -> float) : float =
        (1.0 - law.Epsilon) * measure Signal.noise + law.Epsilon * measure law.Signal

    /// The truncated moments on low < |π + Z| < low + width.
    let internal moments (law: Observation) (low: float) (width: float) : TruncatedMoments =
        Moments.empty
        |> Moments.add (1.0 - law.Epsilon) (Signal.moments Signal.noise low width)
        |> Moments.add law.Epsilon (Signal.moments law.Signal low width)

    let internal density (law: Observation) (x: float) : float =
        mix law (fun signal -> Signal.density signal x)

    /// P(|π + Z| > x).
    let above (law: Observation) (x: float) : float =
        if x <= 0.0 then
            1.0
        else
            min 1.0 (mix law (fun signal -> Signal.above signal x))

    /// A log ratio that is positive where P(|π + Z| > x) exceeds `share`, and zero where they are equal. It compares
    /// the smaller of the two tails, so it is accurate for shares near 0 and near 1.
    let internal logTailRatio (share: float) (law: Observation) (x: float) : float =
        if share < 0.5 then
            log (above law x / share)
        else
            log ((1.0 - share) / max 0.0 (moments law 0.0 x).Mass)

    /// The x with P(|π + Z| > x) = share, for a share from 0 to 1.
    let exceededBy (law: Observation) (share: float) : float =
        if share >= 1.0 then
            0.0
        elif share <= 0.0 then
            infinity
        else
            let start = 0.5 * Math.Log(1.0 + law.Epsilon * Signal.meanSquare law.Signal)

            Roots.ofIncreasing QuantileTolerance (fun y -> -(logTailRatio share law (exp y))) (-700.0, 700.0) start 0.5
            |> Option.fold (fun _ y -> exp y) 0.0

    /// The TPP that a search aims at. No positive threshold has a TPP of exactly 1, so 1 − 1e-12 stands for it.
    let internal attainable (tpp: float) : float = min tpp (1.0 - 1e-12)

    /// Rounds a tiny zero-threshold to 0 if the TPP asked for was 1, which undoes the effect of `attainable`.
    let internal snapToZero (tpp: float) (threshold: float) : float =
        if tpp = 1.0 && threshold < 1e-9 then 0.0 else threshold

    /// The law of the nonzero coefficients alone.
    let internal signals (law: Observation) : Observation = { law with Epsilon = 1.0 }

    /// The TPP of selecting what exceeds a zero-threshold: P(|π* + Z| > α).
    let internal tpp (law: Observation) (threshold: float) : float = above (signals law) threshold

    /// FDP = 2(1 − ε)Φ(−α) / (2(1 − ε)Φ(−α) + ε·TPP), and 0 where nothing is selected.
    let internal fdp (epsilon: float) (threshold: float) (tpp: float) : float =
        let falseShare = 2.0 * (1.0 - epsilon) * StandardNormal.tail threshold

        if falseShare = 0.0 then
            0.0
        else
            falseShare / (falseShare + epsilon * tpp)

    /// An increasing grid from `start` to where the density vanishes. Where the density changes, the spacing is `step`
    /// times the scale of that change.
    let internal grid (law: Observation) (step: float) (start: float) : float[] =
        let points = ResizeArray<float> [ start ]

        let extend (stop: float) (spacing: float) =
            let from = points[points.Count - 1]

            let count =
                if stop > from then
                    int (ceil ((stop - from) / spacing))
                else
                    0

            for i in 1..count do
                points.Add(from + (stop - from) * float i / float count)

        for centre, scale in Array.append [| 0.0, 1.0 |] (Array.sort (Signal.changePoints law.Signal)) do
            let gap = centre - FineScales * scale - points[points.Count - 1]
            extend (centre - FineScales * scale) (step * max 1.0 (gap / MaxGap))
            extend (centre + FineScales * scale) (step * scale)

        points.ToArray()
