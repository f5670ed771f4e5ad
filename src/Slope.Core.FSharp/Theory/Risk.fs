namespace Slope.Core.Theory

/// The two expectations of the denoiser η that the state evolution and the calibration need.
[<Struct>]
type internal Expectations =
    {
        /// F = E(η(π + Z) − π)².
        Risk: float
        /// d = E η′(π + Z), the divergence. It is the fit's degrees of freedom per feature.
        Divergence: float
    }

/// The mean squared error F of η. With X = |π + Z| and the shrinkage g = X − η(X), Stein's identity gives
///
///     F = E g² + 2·E η′ − 1
///
/// As g is piecewise linear, the paper's Lemma 6 needs only the truncated moments of X on two intervals, for any prior.
[<RequireQualifiedAccess>]
module Risk =
    let internal add (left: Expectations) (right: Expectations) : Expectations =
        {
            Risk = left.Risk + right.Risk
            Divergence = left.Divergence + right.Divergence
        }

    /// The soft threshold at α: g = min(X, α).
    let private soft (signal: Signal) (threshold: float) : Expectations =
        let square = Signal.meanSquare signal

        // A weak signal's risk is small, so it is computed from the tail X > α by E X² = E π² + 1. The other form would
        // subtract numbers near 1.
        if square < 1.0 then
            let outer = Signal.moments signal threshold infinity

            {
                Risk = square + 2.0 * outer.Mass - 2.0 * threshold * outer.First - outer.Second
                Divergence = outer.Mass
            }
        else
            let inner = Signal.moments signal 0.0 threshold

            {
                Risk = inner.Second - 1.0 + 2.0 * inner.Above + threshold * inner.Above * threshold
                Divergence = inner.Above
            }

    /// F and d of the soft threshold, over zero and nonzero coefficients.
    let internal ofLasso (law: Observation) (threshold: float) : Expectations =
        let zero = soft Signal.noise threshold
        let nonzero = soft law.Signal threshold

        {
            Risk = (1.0 - law.Epsilon) * zero.Risk + law.Epsilon * max 0.0 nonzero.Risk
            Divergence = (1.0 - law.Epsilon) * zero.Divergence + law.Epsilon * nonzero.Divergence
        }

    /// The change in F and d from the soft threshold at α₂ to η. Across the flat region, η′ is zero and g rises from α₂
    /// to α₁.
    let internal ofFlat (law: Observation) (eta: LimitingFunction) : Expectations =
        let width = eta.High - eta.Low
        let flat = Observation.moments law (eta.Low + eta.SharedMagnitude) width
        let climb = flat.Second + 2.0 * eta.Low * flat.First

        {
            Risk = climb + width * flat.Above * (eta.High + eta.Low) - 2.0 * flat.Mass
            Divergence = -flat.Mass
        }

    let internal expectations (law: Observation) (eta: LimitingFunction) : Expectations =
        if eta.SharedMagnitude > 0.0 && eta.High > eta.Low then
            let total = add (ofLasso law eta.Low) (ofFlat law eta)

            {
                Risk = max 0.0 total.Risk
                Divergence = max 0.0 total.Divergence
            }
        else
            ofLasso law eta.High

    /// F = E(η(π + Z) − π)².
    let mean (law: Observation) (eta: LimitingFunction) : float = (expectations law eta).Risk

    /// 𝓔(t) = E(η(t + Z) − t)².
    let at (eta: LimitingFunction) (t: float) : float = mean (Observation.ofAtom (abs t)) eta
