namespace Slope.Core.Theory

/// The two expectations that the state evolution and the calibration need of η.
[<Struct>]
type internal Response =
    {
        /// F = E(η(π + Z) − π)².
        Risk: float
        /// E η′(π + Z), the degrees of freedom per feature.
        Freedom: float
    }

/// The mean squared error of η. With X = |π + Z| and the shrinkage g = X − η(X), Stein's identity gives
/// F = E g² + 2·E η′ − 1, so the paper's Lemma 6 takes two bands of truncated moments, for any prior.
[<RequireQualifiedAccess>]
module Risk =
    let internal add (left: Response) (right: Response) : Response =
        {
            Risk = left.Risk + right.Risk
            Freedom = left.Freedom + right.Freedom
        }

    /// The soft threshold at α: g = min(X, α).
    let private soft (signal: Signal) (threshold: float) : Response =
        let square = Signal.meanSquare signal

        // E X² = E π² + 1 lets a weak signal's risk come from its tail, where nothing large cancels.
        if square < 1.0 then
            let outer = Signal.band signal threshold infinity

            {
                Risk = square + 2.0 * outer.Mass - 2.0 * threshold * outer.First - outer.Second
                Freedom = outer.Mass
            }
        else
            let inner = Signal.band signal 0.0 threshold

            {
                Risk = inner.Second - 1.0 + 2.0 * inner.Above + threshold * inner.Above * threshold
                Freedom = inner.Above
            }

    let internal ofLasso (law: Observation) (threshold: float) : Response =
        let zero = soft Signal.noise threshold
        let nonzero = soft law.Signal threshold

        {
            Risk = (1.0 - law.Epsilon) * zero.Risk + law.Epsilon * max 0.0 nonzero.Risk
            Freedom = (1.0 - law.Epsilon) * zero.Freedom + law.Epsilon * nonzero.Freedom
        }

    /// What the flat region adds to the soft threshold at α₂: across it, g climbs from α₂ to α₁ and η′ = 0.
    let internal ofFlat (law: Observation) (eta: LimitingFunction) : Response =
        let width = eta.High - eta.Low
        let flat = Observation.band law (eta.Low + eta.SharedMagnitude) width
        let climb = flat.Second + 2.0 * eta.Low * flat.First

        {
            Risk = climb + width * flat.Above * (eta.High + eta.Low) - 2.0 * flat.Mass
            Freedom = -flat.Mass
        }

    let internal response (law: Observation) (eta: LimitingFunction) : Response =
        if eta.SharedMagnitude > 0.0 && eta.High > eta.Low then
            let total = add (ofLasso law eta.Low) (ofFlat law eta)

            {
                Risk = max 0.0 total.Risk
                Freedom = max 0.0 total.Freedom
            }
        else
            ofLasso law eta.High

    /// F = E(η(π + Z) − π)².
    let mean (law: Observation) (eta: LimitingFunction) : float = (response law eta).Risk

    /// 𝓔(t) = E(η(t + Z) − t)².
    let at (eta: LimitingFunction) (t: float) : float = mean (Observation.ofAtom (abs t)) eta
