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
    /// A landmark shapes the density for this many of its scales on each side.
    [<Literal>]
    let private Reach = 8.0

    /// Between landmarks the density is flat or nothing, and a grid crosses the gap in at most as many steps as it
    /// would take for this many units.
    [<Literal>]
    let private GapUnits = 8.0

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

    /// The observation when every coefficient is zero.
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

    let internal band (law: Observation) (low: float) (width: float) : Band =
        Band.empty
        |> Band.add (1.0 - law.Epsilon) (Signal.band Signal.noise low width)
        |> Band.add law.Epsilon (Signal.band law.Signal low width)

    let internal density (law: Observation) (x: float) : float =
        mix law (fun signal -> Signal.density signal x)

    /// P(|π + Z| > x).
    let above (law: Observation) (x: float) : float =
        if x <= 0.0 then
            1.0
        else
            min 1.0 (mix law (fun signal -> Signal.above signal x))

    /// How far P(|π + Z| > x) is above a share, as a logarithm that keeps its accuracy near both 0 and 1.
    let internal surplusOver (share: float) (law: Observation) (x: float) : float =
        if share < 0.5 then
            log (above law x / share)
        else
            log ((1.0 - share) / max 0.0 (band law 0.0 x).Mass)

    /// The x with P(|π + Z| > x) = share, for a share from 0 to 1.
    let exceededBy (law: Observation) (share: float) : float =
        if share >= 1.0 then
            0.0
        elif share <= 0.0 then
            infinity
        else
            let start = 0.5 * Math.Log(1.0 + law.Epsilon * Signal.meanSquare law.Signal)

            Roots.ofRising QuantileTolerance (fun y -> -(surplusOver share law (exp y))) (-700.0, 700.0) start 0.5
            |> Option.fold (fun _ y -> exp y) 0.0

    /// The TPP that a search aims at. A TPP of 1 is the limit from below, where all but 1e-12 of the signals are found.
    let internal attainable (tpp: float) : float = min tpp (1.0 - 1e-12)

    /// The zero-threshold for a TPP of 1 is 0, where the limit from below leaves it only just above.
    let internal settled (tpp: float) (threshold: float) : float =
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

    /// Rising places from the start to the end of the law, a step of the local scale apart wherever the density changes.
    let internal grid (law: Observation) (step: float) (start: float) : float[] =
        let places = ResizeArray<float> [ start ]

        let extend (stop: float) (spacing: float) =
            let from = places[places.Count - 1]

            let count =
                if stop > from then
                    int (ceil ((stop - from) / spacing))
                else
                    0

            for i in 1..count do
                places.Add(from + (stop - from) * float i / float count)

        for centre, scale in Array.append [| 0.0, 1.0 |] (Array.sort (Signal.landmarks law.Signal)) do
            let gap = centre - Reach * scale - places[places.Count - 1]
            extend (centre - Reach * scale) (step * max 1.0 (gap / GapUnits))
            extend (centre + Reach * scale) (step * scale)

        places.ToArray()
