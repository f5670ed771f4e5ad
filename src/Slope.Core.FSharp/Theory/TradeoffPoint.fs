namespace Slope.Core.Theory

open Slope.Core

/// The least FDP that one family of penalties has at a TPP.
[<NoComparison>]
type Frontier =
    {
        /// The least FDP.
        Fdp: float
        /// The largest feasible zero-threshold, which gives that FDP.
        ZeroThreshold: float
        /// The MSE there, in the setting's units. None over all priors.
        Mse: float option
        /// The effective penalty that attains it. For the general SLOPE it is −H′/H, made monotone.
        Effective: EffectivePenalty
        /// The law of |π + Z| there. The effective penalty at its quantiles is the normalized penalty.
        Observation: Observation
    }

/// A prior and a 2-level penalty that attain, or approach, a point of the curve over all priors.
/// With σ = 0 they have τ = 1, so the prior is normalized as well.
type Witness =
    {
        /// The nonzero atoms, each with its probability. An atom of 1e-6 stands for a vanishing signal.
        Atoms: (float * float)[]
        /// α₁, α₂ and h.
        Eta: LimitingFunction
        /// The penalty ⟨λ₁, λ₂; s⟩ on the paper's scale.
        Penalty: Penalty
    }

/// The least FDPs at one TPP.
[<NoComparison>]
type TradeoffPoint =
    {
        /// The TPP.
        Tpp: float
        /// The lasso, if it reaches this TPP.
        Lasso: Frontier option
        /// The highest FDP of the lasso at this TPP: that of chance, or of selecting n features. None for a fixed prior.
        LassoCeiling: float option
        /// Two levels.
        TwoLevel: Frontier
        /// A lower bound for every SLOPE shape.
        General: Frontier
        /// The upper bound for the general SLOPE of Bu, Klusowski, Rush and Su. None for a fixed prior.
        GeneralUpper: float option
        /// What attains the 2-level FDP. None for a fixed prior, where a design gives the penalty.
        Witness: Witness option
    }

/// Trade-off curves.
[<NoComparison>]
type TradeoffCurves =
    {
        /// ε, the share of the coefficients that are not zero.
        Epsilon: float
        /// δ = n/p.
        Delta: float
        /// The highest TPP of the lasso on these curves, if it is below 1.
        LassoLimit: float option
        /// The highest TPP of the lasso over all priors. There is none for δ ≥ 1 or ε ≤ ε*.
        DonohoTannerLimit: float option
        /// ε*(δ), the share of nonzero coefficients above which the lasso cannot find them all. It is 1 for δ ≥ 1.
        CriticalSparsity: float
        /// One point for each TPP asked for, in that order.
        Points: TradeoffPoint[]
    }

/// Which penalties reach a pair of TPP and FDP, for some prior (the paper's complete trade-off theorem).
[<RequireQualifiedAccess>]
type Region =
    /// The lasso does, and so two levels do.
    | Lasso
    /// Two levels do, and the lasso does not.
    | TwoLevelOnly
    /// Neither does.
    | Neither
